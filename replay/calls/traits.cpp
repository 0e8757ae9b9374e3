// Which functions may stand between glBegin and glEnd, go into display lists, or be ignored.
#include "replay/calls/handlers.h"

namespace glfathom::replay {

void mark_traits(HandlerTable& table) {
  table.mark(
      "gl{Vertex,Color,SecondaryColor,Normal,TexCoord,MultiTexCoord}{1,2,3,4,P1,P2,P3,P4}* "
      "glVertexAttrib{,I,L,P,s}{1,2,3,4}* glIndex{d,f,i,s,ub}* glFogCoord{d,f,h}* glEdgeFlag{,v} glMaterial* "
      "glEvalCoord* glEvalPoint* glArrayElement glCallList{,s} glEnd glPrimitiveRestartNV",
      kInsidePrimitive);

  table.mark(
      "glGet* glIs* glAre* "
      "glGen{Buffers,Framebuffers,Lists,Programs,ProgramPipelines,Queries,Renderbuffers}* "
      "glGen{Samplers,Textures,TransformFeedbacks,VertexArrays}* glGenerate* glCreate* glDelete* glNewList "
      "glEndList "
      "glFinish glFlush* glRenderMode glSelectBuffer glFeedbackBuffer glPixelStore* glRead{,n}Pixels "
      "glCheck* "
      "gl{Vertex,Normal,Color,SecondaryColor,Index,TexCoord,MultiTexCoord,FogCoord,EdgeFlag}Pointer* "
      "glVertexAttrib{,I,L}{Pointer,Format,Binding}* glVertexBindingDivisor glVertexArray* "
      "glInterleavedArrays "
      "gl{Enable,Disable}{ClientState,VertexAttribArray,VertexArray}* glClientActiveTexture "
      "gl{Push,Pop}ClientAttrib* "
      "gl{Lock,Unlock}ArraysEXT glPrimitiveRestartIndex* "
      "glBind{Buffer,VertexArray,VertexBuffer,Framebuffer,Renderbuffer,AttribLocation,FragDataLocation,"
      "ProgramPipeline}* "
      "gl{,Named}Buffer* gl{Map,Unmap}{,Named}Buffer* gl{Copy,Clear}{,Named}Buffer{Sub,}Data* glInvalidate* "
      "gl{,Named}Framebuffer* gl{,Named}Renderbuffer* glTex{,ture}{Storage,Buffer,View}* "
      "glTexImage{2,3}DMultisample "
      "glShader{Source,Binary} glCompileShader* gl{Attach,Detach}Shader glLinkProgram glValidateProgram* "
      "glProgram{Parameteri,Binary} glActiveShaderProgram glReleaseShaderCompiler "
      "glTransformFeedback{Varyings,Buffer}* "
      "glFenceSync glClientWaitSync glDebug* glObject* gl{Push,Pop}DebugGroup",
      kNotCompiled);

  for (const Trait trait : {kNotCompiled, kRefusedInList}) {
    table.mark(
        "glDraw{Arrays,Elements}Instanced* gl{,Multi}Draw{Arrays,Elements}Indirect* "
        "glDispatchComputeIndirect",
        trait);
  }

  table.mark(
      "gl{,Multi}Draw{Arrays,Elements,RangeElements}* glDrawPixels glBitmap glPolygonStipple glPixelMap* "
      "gl{,Compressed}{Tex,Texture,MultiTex}{,Sub}Image* glArrayElement",
      kReadsClientState);

  table.mark(
      "glGet* glIs* glAre* glGen{Fences,Programs,PerfMonitors,Semaphores,FragmentShaders,Paths}* "
      "glDelete{Fences,PerfMonitors,PerfQuery,Semaphores,MemoryObjects,FragmentShader,Paths,"
      "NamedString}* "
      "glBlend* glDebug* glObject* glLabelObjectEXT glInsertEventMarkerEXT glStringMarkerGREMEDY "
      "glFrameTerminatorGREMEDY "
      "gl{Set,Test,Finish}{Fence,Object}* glMemoryBarrier* glTextureBarrier* glFramebufferFetchBarrier* "
      "glMaxShaderCompilerThreads* glMakeTextureHandle* glMakeImageHandle* glNamedStringARB "
      "gl{Begin,End,Select,Create}Perf* gl{Signal,Wait}SemaphoreEXT glSemaphoreParameter* glImport* "
      "glCreateMemoryObjectsEXT glMemoryObjectParameter* gl{Start,End}TilingQCOM "
      "glColor{Table,SubTable}* glCopy{Color,Convolution}* glConvolution* glSeparableFilter* "
      "gl{,Reset}{Histogram,Minmax}* "
      // These are inexact while they are enabled, whatever they hold.
      "glProgram{Parameter4,Parameters4}* glLoadProgramNV "
      "gl{Bind,Begin,End}FragmentShaderATI gl{Color,Alpha}FragmentOp* "
      "gl{PassTexCoord,SampleMap,SetFragmentShaderConstant}ATI "
      "glVDPAU* glPrimitiveBoundingBox* "
      "glClientAttribDefaultEXT glFlushVertexArrayRange* glTextureRangeAPPLE glBufferParameteriAPPLE",
      kHarmless);

  table.mark(
      "glGen* glCreate* glAre* glGet{Internalformat,ShaderPrecisionFormat,Multisample,DebugMessageLog,Perf}* "
      "glGet{ProgramBinary,ProgramResource,ProgramInterface,ProgramStage,Subroutine,ActiveSubroutine,Active}*"
      " "
      "glGet{TransformFeedbackVarying,GraphicsResetStatus,UnsignedByte,TextureHandle,TextureSamplerHandle,"
      "ImageHandle}* "
      "glGet{ProgramivARB,UniformIndices,ProgramPipelineInfoLog} glTest*",
      kDriverFact);
}

}  // namespace glfathom::replay
