// The numerical scheme, as pointwise functions. doc/method.md explains it, and lists its sources.
// A number such as (2.3) is that of an equation in Zhao and Zhang's paper.
//
// These files have no include guards and open no namespace: the kernel includes them once for each
// instruction set, inside that set's namespace, after <array>, <limits> and <type_traits>.
//
// `N` is any number type with arithmetic, comparisons, abs, min, max, sqrt, inverse_cbrt, select,
// any and a member type `Scalar`. A `Point` gives the values at a grid point in the frame of an
// axis, so the same code serves x and y: direction 0 is along the axis and direction 1 across it.
// Every slope is a derivative times the grid spacing. A face gives its results to an `Output`,
// which has a value(component) and a slope(direction, component) for its left point and for its
// right.

#include "scheme/physics.h"
#include "scheme/weights.h"

#include "scheme/hermite.h"
#include "scheme/hydrostatic_face.h"

#include "scheme/bank_face.h"
#include "scheme/hermite_face.h"

#include "scheme/hancock.h"
#include "scheme/hweno_face.h"
#include "scheme/limiter.h"

#include "scheme/friction.h"
#include "scheme/sphere.h"
#include "scheme/weir.h"
#include "scheme/weno_face.h"
