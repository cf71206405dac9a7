// The 2/6 wavelet: a 2x2 split and its block filter. Part of vector.cpp, included once for each
// target.

template <class D, class T>
HWY_INLINE hn::Vec<D> Across(D d, const T* at) {
  return hn::LoadU(d, at - 1) - hn::LoadU(d, at + 1);
}

template <class D, class T>
HWY_INLINE hn::Vec<D> Down(D d, const RowAndNeighbours<T>& rows, size_t i) {
  const auto slope = hn::LoadU(d, rows.above + i) - hn::LoadU(d, rows.below + i);
  return HWY_UNLIKELY(rows.edge != 0) ? slope + slope : slope;
}

template <class D>
HWY_INLINE hn::Vec<D> Quarter(D d, hn::Vec<D> slope) {
  return hn::ShiftRight<2>(slope + hn::Set(d, 2));
}

template <class D, class T, class V>
HWY_INLINE void StoreBlocks(D d, V top_left, V top_right, V bottom_left, V bottom_right,
                            const BlockRows<T>& out, size_t i) {
  const V top_contrast = top_left - top_right;
  const V bottom_contrast = bottom_left - bottom_right;
  const V top_mean = top_right + hn::ShiftRight<1>(top_contrast);
  const V vertical = top_mean - bottom_right - hn::ShiftRight<1>(bottom_contrast);
  const V diagonal = top_contrast - bottom_contrast;
  hn::StoreU(top_mean - hn::ShiftRight<1>(vertical), d, out.m + i);
  hn::StoreU(top_contrast - hn::ShiftRight<1>(diagonal), d, out.x + i);
  hn::StoreU(vertical, d, out.y + i);
  hn::StoreU(diagonal, d, out.t + i);
}

template <class T>
void Split(const T* top, const T* bottom, size_t count, const BlockRows<T>& rows) {
  const hn::ScalableTag<T> d;
  const BlockRows<T> out = rows;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    std::array<hn::Vec<decltype(d)>, 4> corners;
    hn::LoadInterleaved2(d, top + 2 * i, corners[0], corners[1]);
    hn::LoadInterleaved2(d, bottom + 2 * i, corners[2], corners[3]);
    StoreBlocks(d, corners[0], corners[1], corners[2], corners[3], out, i);
  }
}

// Short bodies, so each turn of the loop takes all that the rows' slack allows.
template <class D, class Body>
HWY_INLINE void ForVectors(D d, size_t count, Body body) {
  for (size_t first = 0; first < count; first += kRowSlack) {
    BELLEVUE_UNROLL
    for (size_t k = 0; k < kRowSlack; k += hn::Lanes(d)) {
      body(first + k);
    }
  }
}

template <class T>
void FilterX(const T* x, const T* m, size_t count, T* out) {
  const hn::ScalableTag<T> d;
  ForVectors(d, count, [=](size_t i) HWY_ATTR {
    hn::StoreU(hn::LoadU(d, x + i) - Quarter(d, Across(d, m + i)), d, out + i);
  });
}

template <class T, bool kUndo>
void FilterY(const T* y, const RowAndNeighbours<T>& m, size_t count, T* out) {
  const hn::ScalableTag<T> d;
  ForVectors(d, count, [=](size_t i) HWY_ATTR {
    const auto value = hn::LoadU(d, y + i);
    const auto guess = Quarter(d, Down(d, m, i));
    hn::StoreU(kUndo ? value + guess : value - guess, d, out + i);
  });
}

template <class T>
void FilterT(const T* t, const RowAndNeighbours<T>& filtered_x, const T* y, size_t count, T* out) {
  const hn::ScalableTag<T> d;
  ForVectors(d, count, [=](size_t i) HWY_ATTR {
    const auto guess = Quarter(d, Down(d, filtered_x, i) + Across(d, y + i));
    hn::StoreU(hn::LoadU(d, t + i) - guess, d, out + i);
  });
}

// Top left, top right, bottom left and bottom right.
template <class D, class T>
HWY_INLINE std::array<hn::Vec<D>, 4> LoadCorners(D d, const FilteredRows<T>& rows, size_t i) {
  const auto x = hn::LoadU(d, rows.x.centre + i) + Quarter(d, Across(d, rows.m + i));
  const auto t = hn::LoadU(d, rows.t + i) + Quarter(d, Down(d, rows.x, i) + Across(d, rows.y + i));
  const auto vertical = hn::LoadU(d, rows.y + i);
  const auto top_mean = hn::LoadU(d, rows.m + i) + hn::ShiftRight<1>(vertical);
  const auto top_contrast = x + hn::ShiftRight<1>(t);
  const auto bottom_contrast = top_contrast - t;
  const auto top_right = top_mean - hn::ShiftRight<1>(top_contrast);
  const auto bottom_right = top_mean - vertical - hn::ShiftRight<1>(bottom_contrast);
  return {top_right + top_contrast, top_right, bottom_right + bottom_contrast, bottom_right};
}

template <class T>
HWY_NOINLINE void Merge(const FilteredRows<T>& filtered, size_t count, T* top, T* bottom) {
  const hn::ScalableTag<T> d;
  const FilteredRows<T> rows = filtered;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto corners = LoadCorners(d, rows, i);
    hn::StoreInterleaved2(corners[0], corners[1], d, top + 2 * i);
    hn::StoreInterleaved2(corners[2], corners[3], d, bottom + 2 * i);
  }
}
