// The network of models/network.py and BERT's layers in 8-bit integers. There are kernels for x86
// with AVX2 or AVX-512 VNNI, for ARM with the dot-product instructions, and in plain C++.
//
// Weights are scaled for each output and inputs for each word, so a word's scores are the same,
// bit for bit, in any batch and on any number of threads. kernel.hpp says what makes them the same
// in each kernel.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace lcfrs_int8 {

// A row-major matrix and its bias.
struct Matrix {
    const float* weights = nullptr;
    const float* bias = nullptr;
    int outputs = 0;  // for one that a network lacks
    int inputs = 0;
    // The matrix of a product may have these instead of `weights`, with a scale for each row.
    const std::int8_t* bytes = nullptr;
    const float* scales = nullptr;
};

// Of each head of the attention.
constexpr int head_width = 32;
// A word gets scores for the rare supertags if a stand-in is within this share of the margin.
constexpr float stand_in_margin = 0.5f;

// A narrow matrix, if there is one, is the first factor of the matrices that follow it.
struct LstmWeights {
    Matrix input, narrow, recurrent;
};

struct LayerWeights {
    Matrix narrow;
    LstmWeights forward, backward;
};

struct Weights {
    Matrix norm;  // one column of scales
    std::vector<LayerWeights> layers;
    // None, or its norm, its two products, and a row of biases by distance for each head.
    std::vector<Matrix> attention;
    int attention_layer;  // which it follows
    // With twice the inputs, the first of these also reads the state of the word before.
    Matrix narrow, project;
    Matrix supertags, words;
    // None, or the first `common` rows of `supertags`, and then the stand-ins for the others.
    Matrix screen;
    int common = 0;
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
    // Scores some groups, and says whether any may be left.
    virtual bool work(Job& job) const = 0;
};

// Sums of rows of a float32 table, such as make a word's vector. Sum n is over `rows` from
// `bounds[n]` to before `bounds[n + 1]`, in that order.
struct RowSums {
    const float* table;
    const std::int64_t *rows, *bounds;
    const float* scales;  // one for each of `rows`, or null
    std::size_t width, count;
    float* out;
};

// A float32 matrix whose rows and columns lie any number of floats apart.
struct View {
    const float* data;
    int rows, columns;
    std::ptrdiff_t row_step, column_step;
};

// One linear layer, with a row of weights for each output.
class Product {
  public:
    virtual ~Product() = default;
    // Writes a row of outputs for each row of inputs. A `seed` other than 0 rounds those at random.
    virtual void apply(const View& inputs, unsigned seed, float* out) const = 0;
};

// One LSTM in training, over `steps` times `sentences` words, as torch lays them out.
struct Recurrence {
    const float* weights;  // those that read the state
    int steps, sentences, width;
    float* gates;  // what the words add to them, which `recur` replaces with their values
    float *cells, *states;
};

// A linear layer whose input is multiplied by `gain`, and has `shift` added, before it is rounded.
struct SmoothedMatrix {
    Matrix matrix;
    const float *gain, *shift;
};

struct BertLayer {
    SmoothedMatrix attend, merge, up, down;  // `attend` gives the queries, the keys and the values
    Matrix first_norm, second_norm;
};

struct BertWeights {
    Matrix norm, widen;  // of the embeddings; `widen` has no outputs unless those are narrower
    std::vector<BertLayer> layers;
    int heads;
    float epsilon;
    // A word's vector has `groups` parts. For the embeddings and each layer, its share in each part.
    int groups;
    const float* shares;
};

// Windows of word pieces, end to end. Word n has `sizes[n]` pieces from `starts[n]` on.
struct Windows {
    const float* embedded;  // for each piece, the sum of its embeddings
    const std::int64_t *lengths, *starts, *sizes;
    std::size_t pieces, windows, words;
    float* out;
};

class Bert {
  public:
    virtual ~Bert() = default;
    virtual void encode(const Windows& windows) const = 0;
};

// What names the kernel in plain C++.
constexpr int plain_bits = 32;

// The bits of the widest vectors that this CPU can use: 512, 256, 128 on ARM, or `plain_bits`.
int vector_bits();
// One or more members of the same shape, each of which reads its slice of a word's vector.
std::unique_ptr<Network> make_network(const std::vector<Weights>& members, int bits);
std::unique_ptr<Bert> make_bert(const BertWeights& weights, int bits);
// To bytes and row scales that a `Matrix` hands to any kernel as they are.
void round_weights(const View& weights, std::int8_t* bytes, float* scales, int bits);
// `bias` may be null.
std::unique_ptr<Product> make_product(const View& weights, const float* bias, int bits);
void recur(const Recurrence& lstm, int bits);
// After `recur`: from the gradient of the states to that of what the words add to the gates.
void recur_back(const Recurrence& lstm, const float* d_states, float* d_gates, unsigned seed, int bits);
void sum_rows(const RowSums& sums, int bits);

}  // namespace lcfrs_int8
