// A hash table of integers that keeps its memory from one sentence to the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace lcfrs {

inline std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
    hash = (hash ^ value) * 0x9e3779b97f4a7c15u;
    return hash ^ (hash >> 32);
}

class Table {
  public:
    static constexpr int NEW = -1;

    void clear() {
        slots_.assign(512, Slot{});
        used_ = 0;
    }

    // The value under `key` for which `is_it` holds. It is NEW if there was none: then set it,
    // before the next call.
    template <class Test>
    int& find(std::uint64_t key, Test is_it) {
        if (2 * used_ >= slots_.size()) grow();
        std::size_t at = home(key);
        for (; slots_[at].value != NEW; at = (at + 1) & (slots_.size() - 1))
            if (slots_[at].key == key && is_it(slots_[at].value)) return slots_[at].value;
        ++used_;
        slots_[at].key = key;
        return slots_[at].value;
    }

    int& find(std::uint64_t key) {
        return find(key, [](int) { return true; });
    }

  private:
    struct Slot {
        std::uint64_t key = 0;
        int value = NEW;
    };
    std::vector<Slot> slots_, spare_;
    std::size_t used_ = 0;

    std::size_t home(std::uint64_t key) const { return mix(0, key) & (slots_.size() - 1); }

    void grow() {
        spare_.assign(4 * slots_.size(), Slot{});
        spare_.swap(slots_);
        for (const Slot& slot : spare_) {
            if (slot.value == NEW) continue;
            std::size_t at = home(slot.key);
            while (slots_[at].value != NEW) at = (at + 1) & (slots_.size() - 1);
            slots_[at] = slot;
        }
    }
};

}  // namespace lcfrs
