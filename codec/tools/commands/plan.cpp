#include "commands/plan.h"

#include <algorithm>
#include <map>
#include <set>

#include "formats/bellevue_file.h"
#include "formats/format.h"
#include "io/output_file.h"
#include "mount/names.h"
#include "system/paths.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

bool IsFolder(const std::string& path) {
  const std::optional<FileStatus> status = path == "-" ? std::nullopt : StatusOf(path);
  return status && status->kind == FileStatus::kFolder;
}

// One spelling for each file, whether or not it exists.
std::string Canonical(const Path& path) { return FoldedName(RealPath(path)); }

// The name that the user gave a folder, or its real name for "." and "..".
Path FolderName(const Path& folder) {
  const Path name = (folder / "").lexically_normal().parent_path().filename();
  return name.empty() || name == ".." || name == "." ? Path(RealPath(folder).filename()) : name;
}

bool IsBellevue(const std::string& path) {
  try {
    InputFile file(path);
    return IdentifyFormat(file, path) == Format::kBellevue;
  } catch (const Failure&) {
    return false;
  }
}

bool NeedsExr(const std::string& path, const Context& context) {
  try {
    const std::optional<FileStatus> status = StatusOf(path);
    if (!status || status->kind != FileStatus::kRegular) {
      return false;  // A pipe can be read only once.
    }
    InputFile file(path);
    return !BellevueReader(file, context).image();
  } catch (const std::runtime_error&) {
    return false;
  }
}

class Planner {
 public:
  Planner(const Request& request, Path output_folder)
      : request_(request),
        output_folder_(std::move(output_folder)),
        output_status_(StatusOf(output_folder_)) {}

  Plan Make(const std::vector<std::string>& inputs) {
    for (const std::string& input : inputs) {
      if (IsFolder(input)) {
        AddFolder(input, inputs.size() == 1 ? Path() : FolderName(input), Path());
        // A name that leads nowhere is an error, whatever the patterns.
      } else if (!StatusOf(input) || IsSelected(input, Path(input).filename())) {
        AddFile(input, Path(input).filename(), /*found_in_folder=*/false);
      }
    }
    if (request_.in_place || !output_folder_.empty()) {
      RefuseCollisions();
    }
    return std::move(plan_);
  }

 private:
  bool IsSelected(const Path& path, const Path& inner) {
    if (request_.selection.Takes(path, inner)) {
      return true;
    }
    plan_.excluded.push_back(path.string());
    return false;
  }

  // What a file is called after --in-place, if that changes.
  [[nodiscard]] std::optional<std::string> OtherNameOf(const std::string& path) const {
    if (request_.command == Command::kDecode) {
      return AliasOf(path);
    }
    const bool named = !request_.selection.included.empty() && MayBeAlias(path);
    return named ? std::optional(StoredNameOf(path)) : std::nullopt;
  }

  [[nodiscard]] bool TakesName(const Path& path) const {
    const auto format = FormatOfExtension(ExtensionOf(path.string()));
    // macOS keeps the attributes of NAME in ._NAME on shared disks.
    if (!format || path.filename().string().starts_with("._")) {
      return false;
    }
    if (request_.in_place) {
      return format == Format::kTga || OtherNameOf(path.string()) ||
             (request_.recompress && format == Format::kBellevue);
    }
    return request_.command == Command::kEncode || request_.command == Command::kInfo ||
           format == Format::kTga || format == Format::kBellevue;
  }

  [[nodiscard]] std::string ExtensionFor(const std::string& input) const {
    if (!request_.format.empty()) {
      return request_.format;
    }
    const bool free_choice = request_.command == Command::kDecode && request_.bits == 0 &&
                             !request_.original && !request_.run_length;
    return free_choice && NeedsExr(input, request_.read.context) ? "exr" : "tga";
  }

  [[nodiscard]] bool IsOutputFolder(const Path& folder) const {
    const std::optional<FileStatus> status = output_status_ ? StatusOf(folder) : std::nullopt;
    return status && status->IsSameFileAs(*output_status_);
  }

  // `relative` is where the folder's content goes under the output folder, and `inner` is where it
  // is under the folder that the user named.
  void AddFolder(const Path& folder, const Path& relative, const Path& inner) {
    std::vector<FolderEntry> entries;
    try {
      ListFolder(folder, entries);
    } catch (const std::system_error& error) {
      plan_.jobs.push_back(
          {folder.string(), "", "cannot list the folder: " + error.code().message()});
    }
    std::ranges::sort(
        entries, {}, [](const FolderEntry& entry) -> const auto& { return entry.name.native(); });
    for (const FolderEntry& entry : entries) {
      CheckForStop();
      const Path path = folder / entry.name;
      const Path name = relative / entry.name;
      if (!entry.is_link && entry.kind == FileStatus::kFolder) {
        if (!IsOutputFolder(path)) {
          AddFolder(path, name, inner / entry.name);
        }
        // A link may lead out of the tree, where nothing is to be replaced.
      } else if (TakesName(name) && !(entry.is_link && request_.in_place) &&
                 entry.kind != FileStatus::kStream) {
        if (IsSelected(path, inner / entry.name)) {
          AddFile(path.string(), name, /*found_in_folder=*/true);
        }
      } else {
        ++plan_.ignored_files;
      }
    }
  }

  void AddFile(const std::string& input, Path name, bool found_in_folder) {
    Job job{input, request_.in_place ? input : "", "", found_in_folder, !output_folder_.empty()};
    if (const auto other = request_.in_place ? OtherNameOf(input) : std::nullopt) {
      job.output = *other;
      job.renames = true;
    }
    if (!output_folder_.empty()) {
      job.copy = request_.min_saving ? (output_folder_ / name).string() : "";
      const std::string extension = ExtensionFor(input);
      // NAME.TGA keeps its case, since other files refer to it.
      if (ExtensionOf(name.string()) != extension) {
        name.replace_extension(extension);
      }
      job.output = (output_folder_ / name).string();
      // Where a folder is its own output, the results of an earlier run are not inputs.
      if (found_in_folder && IsSameFile(input, job.output) &&
          IsBellevue(input) == (request_.command == Command::kEncode)) {
        return;
      }
    }
    plan_.jobs.push_back(std::move(job));
  }

  void RefuseCollisions() {
    std::set<std::pair<std::string, std::string>> pairs;
    std::set<std::string> inputs;
    std::map<std::string, std::vector<size_t>> jobs_by_output;
    std::vector<Job> jobs;
    for (Job& job : plan_.jobs) {
      const std::string input = Canonical(job.input);
      const std::string output = job.refusal.empty() ? Canonical(job.output) : "";
      if (!pairs.emplace(input, output).second) {
        continue;  // Named twice.
      }
      if (job.refusal.empty()) {
        inputs.insert(input);
        jobs_by_output[output].push_back(jobs.size());
      }
      jobs.push_back(std::move(job));
    }
    for (const auto& [output, indices] : jobs_by_output) {
      for (const size_t index : indices) {
        Job& job = jobs[index];
        if (indices.size() > 1) {
          job.refusal = "refused, because it and " +
                        jobs[indices[index == indices[0] ? 1 : 0]].input +
                        " would both be written to " + job.output;
        } else if (inputs.contains(output) && !IsSameFile(job.input, job.output)) {
          job.refusal = "refused, because its output " + job.output + " is another of the inputs";
        } else if (!job.copy.empty() && inputs.contains(Canonical(job.copy)) &&
                   !IsSameFile(job.input, job.copy)) {
          job.refusal = "refused, because its copy " + job.copy + " is another of the inputs";
        }
      }
    }
    plan_.jobs = std::move(jobs);
  }

  const Request& request_;
  Path output_folder_;
  std::optional<FileStatus> output_status_;
  Plan plan_;
};

}  // namespace

Plan MakePlan(const Request& request) {
  std::vector<std::string> inputs = request.paths;
  std::string folder = request.output_folder;
  const bool writes = request.command == Command::kEncode || request.command == Command::kDecode;
  if (writes && !request.in_place && folder.empty()) {
    if (inputs.size() < 2) {
      throw UsageError("name an output after the input, or use --output-dir or --in-place");
    }
    folder = inputs.back();
    inputs.pop_back();
    if (!IsFolder(folder) && Path(folder).has_filename()) {
      if (inputs.size() > 1) {
        throw UsageError("several inputs need an output folder: use --output-dir or --in-place");
      }
      if (!IsFolder(inputs.front())) {
        if (request.min_saving || !request.selection.included.empty() ||
            !request.selection.excluded.empty()) {
          throw UsageError(
              "--include, --exclude and --min-saving need an output folder or --in-place");
        }
        return {.jobs = {{inputs.front(), folder, ""}}, .batch = false};
      }
      if (folder == "-" || FormatOfExtension(ExtensionOf(folder))) {
        throw UsageError(inputs.front() + " is a folder, so the output must be a folder too");
      }
    }
  }
  if (writes && std::ranges::count(inputs, "-") != 0) {
    throw UsageError("standard input has no name, so it needs an output file");
  }
  return Planner(request, folder).Make(inputs);
}

}  // namespace bellevue::tools
