// The codec's work, on OpenImageIO's thread pool.
#ifndef BELLEVUE_OIIO_PLUGIN_THREADS_H_
#define BELLEVUE_OIIO_PLUGIN_THREADS_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <functional>

namespace bellevue::oiio {

// For the threads() of an ImageInput or ImageOutput, where 0 stands for the global setting.
Context ThreadedContext(int threads);

// Calls `task`, which must not throw, for each index below `count`, on as many threads as
// ThreadedContext allows.
void RunTasks(int threads, uint32_t count, const std::function<void(uint32_t)>& task);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_THREADS_H_
