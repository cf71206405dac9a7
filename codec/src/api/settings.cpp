// The C functions for the version, the options and the context.
#include <bellevue/bellevue.h>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>

#include "api/arguments.h"
#include "api/boundary.h"
#include "common/failure.h"
#include "common/options.h"
#include "common/simd.h"

namespace core = bellevue::core;
namespace api = bellevue::core::api;

namespace {

const core::Option& OptionNamed(const char* name) {
  const core::Option* option = core::FindOption(api::NotNull(name, "name"));
  if (option == nullptr) {
    core::FailArgument("there is no option \"" + std::string(name) + "\"");
  }
  return *option;
}

// Where the option lies in the caller's struct, or 0 if that is too old to have it.
size_t OffsetIn(const bellevue_settings* settings, const core::Option& option) {
  const bellevue_settings model{};
  const auto offset = static_cast<size_t>(reinterpret_cast<const char*>(&(model.*option.field)) -
                                          reinterpret_cast<const char*>(&model));
  return offset < api::StructSize(api::NotNull(settings, "settings"), "settings") ? offset : 0;
}

void Store(bellevue_settings* settings, const core::Option& option, int32_t value) {
  if (const std::string problem = core::RangeProblem(option, value); !problem.empty()) {
    core::FailArgument(problem);
  }
  const size_t offset = OffsetIn(settings, option);
  if (offset == 0) {
    // An older program may go through all the options; that is what it gets anyway.
    if (value == option.description.default_value) {
      return;
    }
    core::FailArgument(std::string("settings.struct_size leaves no room for ") +
                       option.description.name);
  }
  std::memcpy(reinterpret_cast<char*>(settings) + offset, &value, sizeof(value));
}

}  // namespace

const char* bellevue_version(void) { return BELLEVUE_VERSION_STRING; }

const char* bellevue_simd_name(int32_t simd) { return core::SimdName(core::ResolveSimd(simd)); }

void bellevue_context_init(bellevue_context* context, size_t struct_size) {
  const bellevue_context defaults = api::DefaultContext();
  api::ExportBytes(&defaults, sizeof(defaults), context, struct_size);
}

void bellevue_settings_init(bellevue_settings* settings, size_t struct_size) {
  const bellevue_settings defaults = core::DefaultSettings();
  api::ExportBytes(&defaults, sizeof(defaults), settings, struct_size);
}

const bellevue_option* bellevue_option_at(size_t index) {
  return index < core::AllOptions().size() ? &core::AllOptions()[index].description : nullptr;
}

const bellevue_option* bellevue_option_find(const char* name) {
  const core::Option* option = name != nullptr ? core::FindOption(name) : nullptr;
  return option != nullptr ? &option->description : nullptr;
}

bellevue_status bellevue_settings_get(const bellevue_settings* settings, const char* name,
                                      int32_t* value, bellevue_error* error) {
  return api::Guard(error, [&] {
    const core::Option& option = OptionNamed(name);
    const size_t offset = OffsetIn(settings, option);
    *api::NotNull(value, "value") = option.description.default_value;
    if (offset != 0) {
      std::memcpy(value, reinterpret_cast<const char*>(settings) + offset, sizeof(*value));
    }
  });
}

bellevue_status bellevue_settings_set(bellevue_settings* settings, const char* name, int32_t value,
                                      bellevue_error* error) {
  return api::Guard(error, [&] { Store(settings, OptionNamed(name), value); });
}

bellevue_status bellevue_settings_parse(bellevue_settings* settings, const char* name,
                                        const char* text, bellevue_error* error) {
  return api::Guard(error, [&] {
    const core::Option& option = OptionNamed(name);
    Store(settings, option, core::ParseValue(option, api::NotNull(text, "text")));
  });
}
