// Compiles the kernels once for each instruction set, and chooses between them at run time.
#include "network.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(__clang__))
#define LCFRS_X86
#include <immintrin.h>
#ifdef _MSC_VER
#include <intrin.h>
#endif
#endif

namespace lcfrs_int8 {

void Job::plan(const std::int64_t* lengths, std::size_t count) {
    // Enough sentences that each weight is used many times once loaded, and few enough words that
    // their states stay in the cache.
    constexpr std::size_t group_sentences = 48, group_words = 1024;
    std::size_t word = 0, pair = 0;
    for (std::size_t s = 0; s < count; ++s) {
        const auto n = static_cast<std::size_t>(lengths[s]);
        sentences.push_back({static_cast<int>(n), word, pair});
        word += n;
        pair += n * n;
    }
    std::sort(sentences.begin(), sentences.end(),
              [](const Sentence& a, const Sentence& b) { return a.length > b.length; });
    groups.assign(1, 0);
    std::size_t words = 0;
    for (std::size_t s = 1; s <= count; ++s) {
        words += sentences[s - 1].length;
        if (s == count || words >= group_words || s - groups.back() == group_sentences) {
            groups.push_back(s);
            words = 0;
        }
    }
}

#ifdef LCFRS_X86

#define LCFRS_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define BEGIN_TARGET(isa) \
    LCFRS_PRAGMA(clang attribute push(__attribute__((target(isa))), apply_to = function))
#define END_TARGET LCFRS_PRAGMA(clang attribute pop)
#elif defined(__GNUC__)
#define BEGIN_TARGET(isa) LCFRS_PRAGMA(GCC push_options) LCFRS_PRAGMA(GCC target(isa))
#define END_TARGET LCFRS_PRAGMA(GCC pop_options)
#else
#define BEGIN_TARGET(isa)
#define END_TARGET
#endif

BEGIN_TARGET("avx2,fma")
namespace avx2 {
#include "vectors_avx2.hpp"
#include "products.hpp"
#include "functions.hpp"
#include "attention.hpp"
#include "encoder.hpp"
#include "layers.hpp"
}  // namespace avx2
END_TARGET

BEGIN_TARGET("avx2,fma,avx512f,avx512vnni")
namespace avx512 {
#include "vectors_avx512.hpp"
#include "products.hpp"
#include "functions.hpp"
#include "attention.hpp"
#include "encoder.hpp"
#include "layers.hpp"
}  // namespace avx512
END_TARGET

int vector_bits() {
#ifdef _MSC_VER
    int basic[4], extended[4];
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    const unsigned long long saved = (basic[2] >> 27 & 1) ? _xgetbv(0) : 0;  // by the system
    const bool avx2 = (saved & 0x06) == 0x06 && (basic[2] >> 12 & 1) && (extended[1] >> 5 & 1);
    const bool vnni = (saved & 0xe0) == 0xe0 && (extended[1] >> 16 & 1) && (extended[2] >> 11 & 1);
#else
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    const bool vnni = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vnni");
#endif
    return !avx2 ? 0 : vnni ? 512 : 256;
}

#else

int vector_bits() { return 0; }

#endif

std::unique_ptr<Network> make_network([[maybe_unused]] const std::vector<Weights>& members,
                                      [[maybe_unused]] int bits) {
#ifdef LCFRS_X86
    if (bits == 512 && vector_bits() >= 512) return std::make_unique<avx512::Layers>(members);
    if (bits == 256 && vector_bits() >= 256) return std::make_unique<avx2::Layers>(members);
#endif
    throw std::invalid_argument("this CPU lacks the instructions for int8");
}

}  // namespace lcfrs_int8
