#include "api/view_decoder.h"

#include <algorithm>
#include <utility>

#include "common/channel_names.h"
#include "common/samples.h"
#include "pixels/channel_choice.h"

namespace bellevue::core::api {

ViewDecoder::ViewDecoder(const PixelFormat& format, std::unique_ptr<ProfileDecoder> profile)
    : format_(format),
      profile_(std::move(profile)),
      direct_(Selection::All(format)),
      selected_(direct_) {}

void ViewDecoder::Set(const ViewSettings& settings) {
  scale_ = settings.scale;
  direct_ = settings.selection;
  passes_.clear();
  if (scale_ == 1) {
    return;
  }
  const bool on_grid = settings.across.IsOnGrid(scale_) && settings.down.IsOnGrid(scale_);
  if (ids_.empty()) {
    ids_ = FindIds(format_.channels());
  }
  std::vector<std::optional<size_t>> weights(format_.size());
  for (size_t c = 0; settings.weigh_by_alpha && !format_.premultiplied() && c < ids_.size(); ++c) {
    weights[c] = pixels::AlphaOf(format_, c);
  }
  std::vector<pixels::Reduction> from_full_size;
  std::vector<pixels::Reduction> from_smallest;
  std::erase_if(direct_.channels, [&](const SelectedChannel& selected) {
    const size_t c = selected.channel;
    const bool weighs = weights[c] || std::ranges::count(weights, std::optional(c)) != 0;
    if (ids_[c] || weighs || !on_grid) {
      from_full_size.push_back({selected, ids_[c], weights[c]});
      return true;
    }
    if (scale_ > BELLEVUE_MAX_SCALE) {
      from_smallest.push_back({selected, false, {}});
    }
    return scale_ > BELLEVUE_MAX_SCALE;
  });
  AddPass(1, std::move(from_full_size), settings);
  AddPass(BELLEVUE_MAX_SCALE, std::move(from_smallest), settings);
}

void ViewDecoder::AddPass(uint32_t scale, std::vector<pixels::Reduction> reductions,
                          const ViewSettings& settings) {
  if (reductions.empty()) {
    return;
  }
  const auto reduced = [scale](const pixels::Axis& axis) {
    return scale == 1 ? axis : pixels::Axis::Alone(axis.Blocks(scale));
  };
  passes_.push_back({scale,
                     reduced(settings.down),
                     {format_, std::move(reductions), settings.selection.pixel_bytes,
                      reduced(settings.across), reduced(settings.down), scale_ / scale}});
}

uint32_t ViewDecoder::batch_rows() const {
  if (!direct_.channels.empty()) {
    return profile_->batch_rows(scale_);
  }
  const uint32_t scale = passes_[0].scale;
  return std::max(profile_->batch_rows(scale) / (scale_ / scale), 1U);
}

void ViewDecoder::DecodeBatch(const bellevue_view& area, Rows rows) {
  if (!direct_.channels.empty()) {
    DecodeSelected(direct_, area, rows);
  }
  for (Pass& pass : passes_) {
    Reduce(pass, area, rows);
  }
}

void ViewDecoder::Reduce(Pass& pass, const bellevue_view& area, Rows rows) {
  const Selection& needed = pass.reducer.needed();
  const uint32_t factor = scale_ / pass.scale;
  const uint32_t batch = profile_->batch_rows(pass.scale);
  // Off the grid, the next area starts in the same batch of the profile, so all of that is kept.
  const uint32_t last =
      pass.down.IsOnGrid(factor) ? area.y + area.height : pass.down.Blocks(factor);
  const uint32_t bottom = pass.down.FirstPixel(last, factor);
  const auto row_at = [&](uint32_t y, uint32_t x, uint32_t width) {
    bellevue_view& held = pass.held;
    if (x != held.x || width != held.width || y < held.y || y >= held.y + held.height) {
      const bellevue_view next{
          sizeof(next), pass.scale, x, y, width, std::min(y - y % batch + batch, bottom) - y, 0};
      held = {};
      pass.rows = pass.store.Reserve(needed.pixel_bytes * width, next.height);
      DecodeSelected(needed, next, pass.rows);
      held = next;
    }
    return pass.rows.row(y - held.y);
  };
  pass.reducer.Reduce(area, row_at, rows);
}

void ViewDecoder::DecodeSelected(const Selection& selection, const bellevue_view& area, Rows rows) {
  if (selection != selected_) {
    selected_ = {};
    converts_ = !profile_->Select(selection) && selection != Selection::All(format_);
    selected_ = selection;
  }
  if (!converts_) {
    profile_->DecodeBatch(area, rows);
    return;
  }
  const Rows stored = stored_.Reserve(format_.pixel_bytes() * area.width, area.height);
  profile_->DecodeBatch(area, stored);
  for (uint32_t y = 0; y < area.height; ++y) {
    for (const auto& [channel, type, offset] : selection.channels) {
      ConvertSamples(
          {stored.row(y) + format_.offset(channel), format_.pixel_bytes(), format_[channel].type},
          {rows.row(y) + offset, selection.pixel_bytes, type}, area.width);
    }
  }
}

}  // namespace bellevue::core::api
