// Events to and from their Cap'n Proto form.
#include "format/file/records.h"

namespace glfathom::format {
namespace {

using Variables = capnp::List<schema::Program::Variable>;

std::string to_string(capnp::Text::Reader text) { return {text.begin(), text.size()}; }

void write_context(schema::Context::Builder out, const ContextInfo& context) {
  out.setId(context.id);
  out.setShareGroup(context.share_group);
  out.setProfile(static_cast<schema::Context::Profile>(context.profile));
  out.setMajor(context.major);
  out.setMinor(context.minor);
  out.setFlags(context.flags);
  out.setVendor(context.vendor);
  out.setRenderer(context.renderer);
  out.setVersion(context.version);
  out.setShadingLanguage(context.shading_language);
  out.setExtensions(context.extensions);
  auto limits = out.initLimits(context.limits.size());
  for (size_t i = 0; i < context.limits.size(); ++i) {
    const Limit& limit = context.limits[i];
    limits[i].setName(limit.name);
    limits[i].setValues(kj::arrayPtr(limit.values.data(), limit.values.size()));
  }
}

std::shared_ptr<const ContextInfo> read_context(schema::Context::Reader in) {
  if (in.getProfile() > schema::Context::Profile::ES) throw Damage("a context has an unknown profile");
  ContextInfo context{in.getId(),
                      in.getShareGroup(),
                      static_cast<Profile>(in.getProfile()),
                      in.getMajor(),
                      in.getMinor(),
                      in.getFlags(),
                      to_string(in.getVendor()),
                      to_string(in.getRenderer()),
                      to_string(in.getVersion()),
                      to_string(in.getShadingLanguage()),
                      to_string(in.getExtensions())};
  for (const auto stored : in.getLimits()) {
    Limit& limit = context.limits.emplace_back(Limit{stored.getName()});
    for (const double value : stored.getValues()) limit.values.push_back(value);
  }
  return std::make_shared<const ContextInfo>(std::move(context));
}

void write_drawable(schema::Drawable::Builder out, const Drawable& drawable) {
  out.setId(drawable.id);
  out.setWidth(drawable.width);
  out.setHeight(drawable.height);
  out.setSamples(drawable.samples);
  out.setDepthBits(drawable.depth_bits);
  out.setStencilBits(drawable.stencil_bits);
  out.setRedBits(drawable.red_bits);
  out.setGreenBits(drawable.green_bits);
  out.setBlueBits(drawable.blue_bits);
  out.setAlphaBits(drawable.alpha_bits);
  out.setAccumBits(drawable.accum_bits);
  out.setDoubleBuffered(drawable.double_buffered);
  out.setSrgbCapable(drawable.srgb_capable);
}

Drawable read_drawable(schema::Drawable::Reader in) {
  return {in.getId(),         in.getWidth(),       in.getHeight(),    in.getSamples(),
          in.getDepthBits(),  in.getStencilBits(), in.getRedBits(),   in.getGreenBits(),
          in.getBlueBits(),   in.getAlphaBits(),   in.getAccumBits(), in.getDoubleBuffered(),
          in.getSrgbCapable()};
}

void write_snapshot(schema::Snapshot::Builder out, const Snapshot& snapshot) {
  out.setFramebuffer(snapshot.framebuffer);
  out.setDrawable(snapshot.drawable);
  out.setWidth(snapshot.width);
  out.setHeight(snapshot.height);
  out.setHasColorHash(snapshot.has_color_hash);
  out.setColorHash(snapshot.color_hash);
}

Snapshot read_snapshot(schema::Snapshot::Reader in) {
  return {in.getFramebuffer(),  in.getDrawable(), in.getWidth(), in.getHeight(), {},
          in.getHasColorHash(), in.getColorHash()};
}

void write_variables(Variables::Builder out, const std::vector<ProgramVariable>& variables) {
  for (size_t i = 0; i < variables.size(); ++i) {
    out[i].setName(variables[i].name);
    out[i].setLocation(variables[i].location);
  }
}

std::vector<ProgramVariable> read_variables(Variables::Reader in) {
  std::vector<ProgramVariable> variables;
  for (const auto variable : in) variables.push_back({to_string(variable.getName()), variable.getLocation()});
  return variables;
}

void write_program(schema::Program::Builder out, const ProgramInterface& program) {
  out.setName(program.program);
  out.setLinked(program.linked);
  write_variables(out.initAttributes(program.attributes.size()), program.attributes);
  write_variables(out.initUniforms(program.uniforms.size()), program.uniforms);
  write_variables(out.initUniformBlocks(program.uniform_blocks.size()), program.uniform_blocks);
  write_variables(out.initStorageBlocks(program.storage_blocks.size()), program.storage_blocks);
}

std::shared_ptr<const ProgramInterface> read_program(schema::Program::Reader in) {
  return std::make_shared<const ProgramInterface>(ProgramInterface{
      in.getName(), in.getLinked(), read_variables(in.getAttributes()), read_variables(in.getUniforms()),
      read_variables(in.getUniformBlocks()), read_variables(in.getStorageBlocks())});
}

}  // namespace

void write_event(schema::Event::Builder out, const Event& event) {
  if (const auto* context = std::get_if<std::shared_ptr<const ContextInfo>>(&event)) {
    write_context(out.initContext(), **context);
  } else if (const auto* drawable = std::get_if<Drawable>(&event)) {
    write_drawable(out.initDrawable(), *drawable);
  } else if (const auto* binding = std::get_if<Binding>(&event)) {
    auto stored = out.initBinding();
    stored.setContext(binding->context);
    stored.setDraw(binding->draw);
    stored.setRead(binding->read);
  } else if (const auto* snapshot = std::get_if<Snapshot>(&event)) {
    write_snapshot(out.initSnapshot(), *snapshot);
  } else if (const auto* program = std::get_if<std::shared_ptr<const ProgramInterface>>(&event)) {
    write_program(out.initProgram(), **program);
  } else {
    out.setOmission(std::get<std::shared_ptr<const Omission>>(event)->text);
  }
}

Event read_event(schema::Event::Reader in) {
  switch (in.which()) {
    case schema::Event::CONTEXT: return read_context(in.getContext());
    case schema::Event::DRAWABLE: return read_drawable(in.getDrawable());
    case schema::Event::BINDING: {
      const auto binding = in.getBinding();
      return Binding{binding.getContext(), binding.getDraw(), binding.getRead()};
    }
    case schema::Event::SNAPSHOT: return read_snapshot(in.getSnapshot());
    case schema::Event::PROGRAM: return read_program(in.getProgram());
    case schema::Event::OMISSION:
      return std::make_shared<const Omission>(Omission{to_string(in.getOmission())});
  }
  throw Damage("an event is of an unknown kind");
}

}  // namespace glfathom::format
