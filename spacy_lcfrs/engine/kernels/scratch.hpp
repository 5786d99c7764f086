// Memory for what a computation writes before it reads it.
#pragma once

#include <cstddef>
#include <memory>

namespace lcfrs_int8 {

// Unlike a vector it is not filled with zeros, which would take long for a single sentence.
template <class Item>
class Scratch {
  public:
    // What it holds is lost if it has to grow.
    void reserve(std::size_t size) {
        if (size <= size_) return;
        items_.reset(), size_ = 0;
        items_.reset(new Item[size]), size_ = size;
    }

    Item* data() const { return items_.get(); }
    Item& operator[](std::size_t at) const { return items_[at]; }

  private:
    std::unique_ptr<Item[]> items_;
    std::size_t size_ = 0;
};

}  // namespace lcfrs_int8
