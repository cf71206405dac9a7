// What crosses the C boundary: errors on the way out, and structs of any release both ways.
#ifndef BELLEVUE_API_BOUNDARY_H_
#define BELLEVUE_API_BOUNDARY_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <string>

#include "common/failure.h"

namespace bellevue::core::api {

bellevue_status ReportSuccess(bellevue_error* error) noexcept;

// To be called from a catch block.
bellevue_status ReportException(bellevue_error* error) noexcept;

template <class Work>
bellevue_status Guard(bellevue_error* error, Work work) noexcept {
  try {
    work();
    return ReportSuccess(error);
  } catch (...) {
    return ReportException(error);
  }
}

template <class Pointer>
Pointer NotNull(Pointer pointer, const char* name) {
  if (pointer == nullptr) {
    FailArgument(std::string(name) + " is NULL");
  }
  return pointer;
}

// So that a result is null or 0 after any failure.
template <class Value>
void Clear(Value* result) noexcept {
  if (result != nullptr) {
    *result = {};
  }
}

// The struct_size of a caller's struct, if it is plausible.
size_t StructSize(const void* theirs, const char* name);

// A size that ends inside a pointer would give half of one.
template <class Struct>
const Struct* WithWholePointers(const Struct* theirs, const char* name) {
  if (theirs != nullptr && StructSize(theirs, name) % alignof(Struct) != 0) {
    FailArgument(std::string(name) + ".struct_size ends inside a field");
  }
  return theirs;
}

void ImportBytes(const void* theirs, void* ours, size_t our_size, const char* name);
void ExportBytes(const void* ours, size_t our_size, void* theirs, size_t their_size) noexcept;

// Fields that an older caller lacks keep their `defaults`; those of a newer one must be 0.
template <class Struct>
Struct Import(const Struct* theirs, Struct defaults, const char* name) {
  if (theirs != nullptr) {
    ImportBytes(theirs, &defaults, sizeof(Struct), name);
  }
  defaults.struct_size = sizeof(Struct);
  return defaults;
}

// Fills as much as the caller has room for, with 0 in fields that this release lacks.
template <class Struct>
void Export(const Struct& ours, Struct* theirs, const char* name) {
  if (theirs != nullptr) {
    ExportBytes(&ours, sizeof(Struct), theirs, StructSize(theirs, name));
  }
}

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_BOUNDARY_H_
