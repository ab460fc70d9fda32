#pragma once

#define TURBO_KERNELS
