// One kernel. Included once for each instruction set, in its namespace and after its vectors.
// LCFRS_TILES names the file with its innermost loop.
//
// All kernels give the same bits, so whatever is added here keeps to these rules:
// - Each operation is one that IEEE 754 defines exactly: no estimate of a reciprocal, and no `exp`
//   or `log` of the C library.
// - A product and a sum are fused in `mul_add` and nowhere else. setup.py forbids the compiler to.
// - A sum across lanes goes through `Sum`, and no padding that it reads depends on `lanes`.

#include "functions.hpp"
#include "rounding.hpp"
#include LCFRS_TILES
#include "products.hpp"
#include "attention.hpp"
#include "bilstm.hpp"
#include "layers.hpp"
#include "bert.hpp"
#include "recurrence.hpp"
