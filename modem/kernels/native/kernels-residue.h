#pragma once

#define RESIDUE_KERNELS
