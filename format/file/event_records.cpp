// Events to and from their Cap'n Proto form.
#include "format/file/choice_records.h"
#include "format/file/records.h"

namespace glfathom::format {
namespace {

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
  out.setSizeIsGuess(drawable.size_is_guess);
  out.setFormatIsGuess(drawable.format_is_guess);
}

Drawable read_drawable(schema::Drawable::Reader in) {
  return {in.getId(),          in.getWidth(),       in.getHeight(),       in.getSamples(),
          in.getDepthBits(),   in.getStencilBits(), in.getRedBits(),      in.getGreenBits(),
          in.getBlueBits(),    in.getAlphaBits(),   in.getAccumBits(),    in.getDoubleBuffered(),
          in.getSrgbCapable(), in.getSizeIsGuess(), in.getFormatIsGuess()};
}

void write_snapshot(schema::Snapshot::Builder out, const Snapshot& snapshot) {
  out.setFramebuffer(snapshot.framebuffer);
  out.setDrawable(snapshot.drawable);
  out.setWidth(snapshot.width);
  out.setHeight(snapshot.height);
  out.setHasColorHash(snapshot.has_color_hash);
  out.setColorHash(snapshot.color_hash);
  out.setHasColor(snapshot.color.size() > 0);
  out.setColorAttachment(snapshot.color_attachment);
}

Snapshot read_snapshot(schema::Snapshot::Reader in) {
  return {in.getFramebuffer(),
          in.getDrawable(),
          in.getWidth(),
          in.getHeight(),
          {},
          in.getHasColorHash(),
          in.getColorHash(),
          {},
          in.getColorAttachment()};
}

void write_mapped(schema::Mapped::Builder out, const MappedContents& mapped) {
  out.setOffset(mapped.offset);
  out.setBytes(kj::arrayPtr(reinterpret_cast<const kj::byte*>(mapped.bytes.data()), mapped.bytes.size()));
}

std::shared_ptr<const MappedContents> read_mapped(schema::Mapped::Reader in) {
  const auto bytes = std::as_bytes(std::span(in.getBytes().begin(), in.getBytes().size()));
  return std::make_shared<const MappedContents>(MappedContents{in.getOffset(), {bytes.begin(), bytes.end()}});
}

void write_compressed(schema::Compressed::Builder out, const CompressedImage& image) {
  out.setLevel(image.level);
  out.setFace(image.face);
  out.setFormat(image.format);
  out.setBlocks(kj::arrayPtr(reinterpret_cast<const kj::byte*>(image.blocks.data()), image.blocks.size()));
}

std::shared_ptr<const CompressedImage> read_compressed(schema::Compressed::Reader in) {
  const auto bytes = std::as_bytes(std::span(in.getBlocks().begin(), in.getBlocks().size()));
  return std::make_shared<const CompressedImage>(
      CompressedImage{in.getLevel(), in.getFace(), in.getFormat(), {bytes.begin(), bytes.end()}});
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
  } else if (const auto* shader = std::get_if<std::shared_ptr<const ShaderStatus>>(&event)) {
    write_shader(out.initShader(), **shader);
  } else if (const auto* error = std::get_if<DriverError>(&event)) {
    out.setError(error->error);
  } else if (const auto* image = std::get_if<ImageFormat>(&event)) {
    write_image(out.initImage(), *image);
  } else if (const auto* framebuffer = std::get_if<std::shared_ptr<const FramebufferStatus>>(&event)) {
    write_framebuffer(out.initFramebuffer(), **framebuffer);
  } else if (const auto* units = std::get_if<std::shared_ptr<const OffsetUnits>>(&event)) {
    write_offset_units(out.initOffsetUnits((*units)->formats.size()), **units);
  } else if (const auto* mapped = std::get_if<std::shared_ptr<const MappedContents>>(&event)) {
    write_mapped(out.initMapped(), **mapped);
  } else if (const auto* blocks = std::get_if<std::shared_ptr<const CompressedImage>>(&event)) {
    write_compressed(out.initCompressed(), **blocks);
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
    case schema::Event::SHADER: return read_shader(in.getShader());
    case schema::Event::ERROR: return DriverError{in.getError()};
    case schema::Event::IMAGE: return read_image(in.getImage());
    case schema::Event::FRAMEBUFFER: return read_framebuffer(in.getFramebuffer());
    case schema::Event::OFFSET_UNITS: return read_offset_units(in.getOffsetUnits());
    case schema::Event::MAPPED: return read_mapped(in.getMapped());
    case schema::Event::COMPRESSED: return read_compressed(in.getCompressed());
    case schema::Event::OMISSION:
      return std::make_shared<const Omission>(Omission{to_string(in.getOmission())});
  }
  throw Damage("an event is of an unknown kind");
}

}  // namespace glfathom::format
