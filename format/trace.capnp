# A glfathom trace: a sequence of zstd frames, each holding one Record.
# docs/trace-format.md describes the file around them.
@0xd4b6e1a57c3f9a21;

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("glfathom::format::schema");

struct Record {
  union {
    header @0 :Header;  # first
    blobs @1 :Blobs;    # before the first chunk that refers to them
    chunk @2 :Chunk;
    ending @3 :Ending;  # last; a file without one was cut off
    index @4 :Index;    # inside the closing skippable frame
  }
}

struct Header {
  magic @0 :Text;  # "glfathom trace"
  version @1 :UInt32;
  command @2 :List(Text);
  source @3 :Text;  # "capture", or the tool that the calls came through
  snapshotsOn @4 :Bool;  # the capture was asked for snapshots
}

struct Ending {
  union {
    unknown @0 :Void;
    exitStatus @1 :Int32;
    signal @2 :Int32;
    frameLimit @3 :Void;
    cutOff @4 :Void;  # the source of an import was itself cut off
  }
}

struct Filter {
  # The bytes were taken as rows of integers, each integer lost its prediction, and the rows' bytes are
  # stored column by column. docs/trace-format.md has the details.
  enum Prediction { nothing @0; above @1; aboveAndChannel @2; }
  elementSize @0 :UInt8;
  rowSize @1 :UInt8;
  prediction @2 :Prediction;
}

enum NumberType {
  uint8 @0; uint16 @1; uint32 @2; int8 @3; int16 @4; int32 @5; int64 @6; float32 @7; float64 @8;
}

struct Numbers {
  # A column, in the narrowest type that holds all its values.
  union {
    uint8 @0 :List(UInt8);
    uint16 @1 :List(UInt16);
    uint32 @2 :List(UInt32);
    int8 @3 :List(Int8);
    int16 @4 :List(Int16);
    int32 @5 :List(Int32);
    int64 @6 :List(Int64);
    float32 @7 :List(Float32);
    float64 @8 :List(Float64);
    filtered @9 :Filtered;
  }
  struct Filtered {
    type @0 :NumberType;
    filter @1 :Filter;
    bytes @2 :Data;
  }
}

struct Blobs {
  # Bulk data, stored once for each content hash and numbered through the file from 0.
  first @0 :UInt64;
  sizes @1 :Numbers;
  bytes @2 :Data;  # each blob is padded to a multiple of 8 bytes
  codings @3 :List(Coding);  # for the blobs that are not stored as they are

  struct Coding {
    position @0 :UInt32;  # in this record
    union {
      filter @1 :Filter;
      patch :group {
        # The blob is `base` with some of its pieces of 4,096 bytes replaced by those stored here.
        base @2 :UInt64;
        pieces @3 :Numbers;
      }
    }
  }
}

struct Pointers {
  # Each list below has an entry only for the pointers of the kinds named.
  kinds @0 :Numbers;       # 0 null, 1 address, 2 inline data, 3 unsized, 4 blob
  addresses @1 :Numbers;   # address, unsized
  sizes @2 :Numbers;       # inline data, blob
  blobSteps @3 :Numbers;   # blob: its number less that of the previous one in this column
  inlineData @4 :Data;
  inlineFilter @5 :Filter;  # when present, what was done to inlineData
}

enum ValueType {
  void @0; char @1; string @2; boolean @3; int8 @4; uint8 @5; int16 @6; uint16 @7; int32 @8;
  uint32 @9; int64 @10; uint64 @11; float @12; double @13; enum @14; bitfield @15; handle @16;
}

struct Column {
  # One parameter of one function, with an entry for each call of it in the chunk.
  name @0 :Text;
  type @1 :ValueType;
  union {
    numbers @2 :Numbers;
    pointers @3 :Pointers;
  }
}

struct Function {
  name @0 :Text;
  hasResult @1 :Bool;  # then the last column is the result
  columns @2 :List(Column);
}

struct Summary {
  firstCall @0 :UInt64;
  callCount @1 :UInt32;
  swaps @2 :Numbers;    # positions in the chunk
  flushes @3 :Numbers;  # likewise; kept only until the first swap of the trace
}

struct Chunk {
  summary @0 :Summary;
  functions @1 :List(Function);
  calls @2 :Numbers;  # for each call, its position in `functions`

  runs :group {
    # Consecutive calls that have the same thread, context and flags.
    lengths @3 :Numbers;
    threads @4 :Numbers;
    contexts @5 :Numbers;
    flags @6 :Numbers;  # 1 never returned, 2 synthetic
  }

  memory :group {
    # Client memory that a call reads, and mapped writes that land before it.
    callSteps @7 :Numbers;  # the call's position less that of the previous entry
    buffers @8 :Numbers;    # 0 for client memory
    addresses @9 :Numbers;  # an offset, in a buffer
    data @10 :Pointers;
  }

  events @11 :List(Event);
  snapshotDepths @12 :Pointers;  # for each snapshot in `events` its depth, then its colour if it has any
}

struct Event {
  call @0 :UInt32;  # the position in the chunk
  union {
    context @1 :Context;
    drawable @2 :Drawable;
    binding @3 :Binding;
    snapshot @4 :Snapshot;
    program @5 :Program;
    omission @6 :Text;
    shader @7 :Shader;
    error @8 :UInt32;  # the GL error that this call raised in the driver, or 0 when it accepted the call
    image @9 :Image;
    framebuffer @10 :Framebuffer;
    offsetUnits @11 :List(OffsetUnit);
    mapped @12 :Mapped;
    compressed @13 :Compressed;
  }
}

struct Compressed {  # what the driver made of texels that it compressed itself
  level @0 :UInt8;
  face @1 :UInt8;
  format @2 :UInt32;
  blocks @3 :Data;
}

struct Mapped {  # what a new mapping for reading showed
  offset @0 :UInt64;
  bytes @1 :Data;
}

struct Context {
  enum Profile { compatibility @0; core @1; es @2; }
  struct Limit {
    name @0 :UInt32;
    values @1 :List(Float64);
  }
  id @0 :UInt32;
  shareGroup @1 :UInt32;
  profile @2 :Profile;
  major @3 :UInt8;
  minor @4 :UInt8;
  flags @5 :UInt32;
  vendor @6 :Text;
  renderer @7 :Text;
  version @8 :Text;
  shadingLanguage @9 :Text;
  extensions @10 :Text;
  limits @11 :List(Limit);
}

struct Drawable {
  id @0 :UInt32;
  width @1 :UInt32;
  height @2 :UInt32;
  samples @3 :UInt8;
  depthBits @4 :UInt8;
  stencilBits @5 :UInt8;
  redBits @6 :UInt8;
  greenBits @7 :UInt8;
  blueBits @8 :UInt8;
  alphaBits @9 :UInt8;
  accumBits @10 :UInt8;
  doubleBuffered @11 :Bool;
  srgbCapable @12 :Bool;
  sizeIsGuess @13 :Bool;
  formatIsGuess @14 :Bool;  # its samples, and its depth and stencil bits
}

struct Binding {
  context @0 :UInt32;
  draw @1 :UInt32;
  read @2 :UInt32;
}

struct Snapshot {
  framebuffer @0 :UInt32;
  drawable @1 :UInt32;
  width @2 :UInt32;
  height @3 :UInt32;
  hasColorHash @4 :Bool;
  colorHash @5 :UInt64;
  hasColor @6 :Bool;
  colorAttachment @7 :UInt8;
}

struct Program {
  struct Variable {
    name @0 :Text;
    location @1 :Int32;
  }
  struct BlockMember {
    storage @0 :Bool;
    block @1 :Text;
    name @2 :Text;
    offset @3 :Int32;
    arrayStride @4 :Int32;
    matrixStride @5 :Int32;
    topLevelArrayStride @6 :Int32;
    rowMajor @7 :Bool;
  }
  struct Subroutine {
    shaderType @0 :UInt32;
    name @1 :Text;
    index @2 :Int32;  # the location, for a subroutine uniform
  }
  name @0 :UInt32;
  linked @1 :Bool;
  attributes @2 :List(Variable);
  uniforms @3 :List(Variable);
  uniformBlocks @4 :List(Variable);
  storageBlocks @5 :List(Variable);
  outputs @6 :List(Variable);
  blockMembers @7 :List(BlockMember);
  subroutines @8 :List(Subroutine);
  subroutineUniforms @9 :List(Subroutine);
  log @10 :Text;
}

struct Shader {
  name @0 :UInt32;
  compiled @1 :Bool;
  log @2 :Text;
}

struct Image {
  width @0 :UInt32;
  height @1 :UInt32;
  depth @2 :UInt32;
  internalFormat @3 :UInt32;
  samples @4 :UInt8;
  redBits @5 :UInt8;  # or those of luminance or intensity
  greenBits @6 :UInt8;
  blueBits @7 :UInt8;
  alphaBits @8 :UInt8;
  depthBits @9 :UInt8;
  stencilBits @10 :UInt8;
  componentType @11 :UInt32;  # such as GL_FLOAT, or 0 where the driver does not tell
  compressed @12 :Bool;
}

struct Framebuffer {
  name @0 :UInt32;
  status @1 :UInt32;
  depthType @2 :UInt32;
  samples @3 :UInt8;
  samplePositions @4 :List(Float32);  # x and y of each sample
  depthBits @5 :UInt8;
}

struct OffsetUnit {
  depthBits @0 :UInt8;
  isFloat @1 :Bool;
  unit @2 :Float64;  # how far one unit of glPolygonOffset moves a depth between 0.5 and 1
}

struct Index {
  struct ChunkPlace {
    offset @0 :UInt64;
    summary @1 :Summary;
  }
  struct BlobsPlace {
    offset @0 :UInt64;
    first @1 :UInt64;
  }
  chunks @0 :List(ChunkPlace);
  blobs @1 :List(BlobsPlace);
  endingOffset @2 :UInt64;
}
