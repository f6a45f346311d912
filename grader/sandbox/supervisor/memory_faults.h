#pragma once

// Deaths for lack of memory that leave no trace in a program's resident size.

#include "os/descriptor.h"

namespace grader::sandbox {

/// The memory that an executable's largest segment asks for at start; 0 if it is not a 64-bit ELF file.
/// When the kernel refuses that, the program dies by SIGSEGV before its first instruction.
Bytes largest_segment(const fs::path& executable);

/// Whether the kernel has killed any process for lack of memory since the last call.
bool host_ran_out_of_memory();

}  // namespace grader::sandbox
