// The network of ../network.py in 8-bit integers, for x86 CPUs with AVX2 or AVX-512 VNNI.
//
// Weights are scaled for each output and inputs for each word, so a word's scores are the same,
// bit for bit, in any batch and on any number of threads.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace lcfrs_int8 {

// A row-major float32 matrix and its bias.
struct Matrix {
    const float* weights;
    const float* bias;
    int outputs;
    int inputs;
};

// Of each head of the attention.
constexpr int head_width = 32;

struct Weights {
    Matrix norm;  // one column of scales
    // For each layer: input and recurrent matrix of the forward LSTM, then of the backward one.
    std::vector<Matrix> lstms;
    // None, or its norm, its two products, and a row of biases by distance for each head.
    std::vector<Matrix> attention;
    int attention_layer;  // which it follows
    // With twice the inputs, `project` also reads the state of the word before.
    Matrix project, supertags, words;
    // The features of one boundary head, and how many of them score distances.
    int pointer_size, distances;
};

// A batch of sentences, and the arrays to fill. Any number of threads may work on one.
struct Job {
    const float* vectors = nullptr;
    int k = 0;
    float margin = 0, boundary_weight = 0;
    std::int32_t* supertags = nullptr;
    float *log_probs = nullptr, *words = nullptr;
    float *first = nullptr, *last = nullptr;  // both may stay null

    struct Sentence {
        int length;
        std::size_t word, pair;  // where it starts in the arrays
    };
    std::vector<Sentence> sentences;  // longest first
    std::vector<std::size_t> groups;  // where each group of sentences starts, and the last ends
    std::atomic<std::size_t> next{0};

    void plan(const std::int64_t* lengths, std::size_t count);
};

class Network {
  public:
    virtual ~Network() = default;
    // Scores a few groups, and says whether any may be left.
    virtual bool work(Job& job) const = 0;
};

// The bits of the widest vectors that this CPU can use: 512, 256, or 0 for none.
int vector_bits();
// One or more members of the same shape, each of which reads its slice of a word's vector.
std::unique_ptr<Network> make_network(const std::vector<Weights>& members, int bits);

}  // namespace lcfrs_int8
