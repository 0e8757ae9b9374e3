// How GL objects are kept. An object has an identity apart from its name, because it outlives the name
// while something is bound to it. Copies of a table share each object until one of them changes it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <unordered_map>

#include "replay/state/parameters.h"

namespace glfathom::replay {

// The name that the program uses for an object of type T.
template <typename T>
struct Name {
  uint32_t value = 0;
  explicit operator bool() const { return value != 0; }
  bool operator==(const Name&) const = default;
};

template <typename T>
struct Ref {
  uint32_t id = 0;  // 0 is no object
  Name<T> name;
  explicit operator bool() const { return id != 0; }
  bool operator==(const Ref&) const = default;
};

template <typename T>
struct Bound {
  Ref<T> ref;
  CallNumber set_by = kNeverSet;
};

struct Object {
  std::string label;
  bool deleted = false;  // it goes when nothing refers to it
};

template <typename T>
class ObjectTable {
 public:
  Ref<T> add(Name<T> name, T object) {
    objects_.emplace(++last_id_, std::make_shared<T>(std::move(object)));
    return {last_id_, name};
  }

  const T& operator[](Ref<T> ref) const { return *objects_.at(ref.id); }

  bool contains(Ref<T> ref) const { return objects_.contains(ref.id); }
  T& edit(Ref<T> ref) {
    std::shared_ptr<T>& object = objects_.at(ref.id);
    if (object.use_count() > 1) object = std::make_shared<T>(*object);
    return *object;
  }

  template <typename Visitor>
  void for_each(Visitor&& visit) const {
    for (const auto& [id, object] : objects_) visit(id, *object);
  }

  template <typename Predicate>
  void erase_if(Predicate&& doomed) {
    std::erase_if(objects_, [&](const auto& entry) { return doomed(entry.first, *entry.second); });
  }

  size_t size() const { return objects_.size(); }

 private:
  std::unordered_map<uint32_t, std::shared_ptr<T>> objects_;
  uint32_t last_id_ = 0;
};

template <typename T>
class Namespace {
 public:
  bool is_reserved(Name<T> name) const { return ids_.contains(name.value); }
  Ref<T> find(Name<T> name) const {
    const auto found = ids_.find(name.value);
    return found == ids_.end() || found->second == 0 ? Ref<T>{} : Ref<T>{found->second, name};
  }
  void reserve(Name<T> name) { ids_.try_emplace(name.value, 0); }  // generated, but not yet an object
  void assign(Ref<T> ref) { ids_[ref.name.value] = ref.id; }
  void release(Name<T> name) { ids_.erase(name.value); }

  std::vector<Ref<T>> objects() const {  // by name
    std::vector<Ref<T>> all;
    for (const auto& [name, id] : ids_) {
      if (id != 0) all.push_back({id, {name}});
    }
    std::ranges::sort(all, {}, [](Ref<T> ref) { return ref.name.value; });
    return all;
  }

 private:
  std::unordered_map<uint32_t, uint32_t> ids_;
};

}  // namespace glfathom::replay
