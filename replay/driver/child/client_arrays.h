// Between draws the driver holds the program's own addresses for its client arrays, and never follows
// them. For each draw they are pointed at the trace's copy of that memory, and then put back.
#pragma once

#include <deque>
#include <vector>

#include "format/data_sizes.h"
#include "replay/driver/child/arguments.h"

namespace glfathom::replay::driver {

class ClientArrays {
 public:
  static void note_enabling(const format::Call& call, Context& context);

  // Around a call that reads arrays. What the trace lacks goes to the arguments' shortfall.
  void before_draw(const format::Call& call, Arguments& arguments, Context& context);
  void restore(Context& context);

  // No array can be moved between glBegin and glEnd. So each is pointed at room for all the elements
  // that will be named there, which is filled as they come.
  bool find_enabled(Context& context);
  void before_begin(format::IndexRange elements, Context& context);
  void before_element(const format::Call& call, Shortfall& shortfall);

 private:
  struct Array {
    uint32_t kind = 0;   // such as GL_NORMAL_ARRAY, or 0 for a generic attribute
    uint32_t index = 0;  // the attribute or the texture unit
    uint64_t address = 0;
    int32_t size = 0, type = 0, stride = 0, divisor = 0;
    bool normalized = false, integer = false, is_double = false;
    uint64_t live = 0;

    uint64_t element_size() const { return format::vertex_element_size(size, type); }
    uint64_t step() const { return stride > 0 ? stride : element_size(); }
    uint64_t span(format::IndexRange used) const {
      return (used.last - used.first) * step() + element_size();
    }
    bool point_at(uint64_t target) const;
  };

  void find_conventional(const Context& context);
  void find_generic(const Context& context);
  void convert_index_lists(const format::Call& call, Arguments& arguments);
  std::byte* zeros(uint64_t size);
  bool point_all(uint64_t Array::*target) const;

  std::vector<Array> arrays_;  // enabled, and not in a buffer
  bool moved_ = false;
  format::IndexRange staged_;
  std::vector<format::Bytes> loaded_;
  std::deque<Scratch> scratch_;
};

}  // namespace glfathom::replay::driver
