#pragma once

#include "matched-filter.h"
#include "trellis.h"

#define TRELLIS_KERNELS KERNEL(matchedFilter), KERNEL(trellisDecode), KERNEL(survivorDecode),
