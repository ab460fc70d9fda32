#pragma once

#define TRELLIS_KERNELS
