#include "runtime/thread_pool.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <charconv>
#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <string_view>
#include <system_error>
#include <thread>

#include "runtime/errors.hpp"
#include "runtime/text.hpp"

namespace orthobar {
namespace {

class Pool {
 public:
  void run(std::size_t helpers, FunctionRef<void(bool)> work) {
    std::unique_lock lock(mutex_);
    if (work_ != nullptr) {  // Another caller has the pool, so the processors are busy anyway.
      lock.unlock();
      work(true);
      return;
    }
    grow(helpers);
    work_ = &work;
    vacancies_ = helpers;
    lock.unlock();
    posted_.notify_all();

    work(true);

    lock.lock();
    vacancies_ = 0;
    finished_.wait(lock, [&] { return running_ == 0; });
    work_ = nullptr;
  }

 private:
  void grow(std::size_t helpers) {
    try {
      for (; threads_ < helpers; ++threads_) std::thread([this] { serve(); }).detach();
    } catch (const std::system_error&) {
      return;  // The system gives no more threads; those we have do the work.
    }
  }

  [[noreturn]] void serve() {
    std::unique_lock lock(mutex_);
    for (;;) {
      posted_.wait(lock, [&] { return vacancies_ > 0; });
      --vacancies_;
      ++running_;
      lock.unlock();
      (*work_)(false);
      lock.lock();
      if (--running_ == 0) finished_.notify_one();
    }
  }

  std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable finished_;
  const FunctionRef<void(bool)>* work_ = nullptr;
  std::size_t threads_ = 0;
  std::size_t vacancies_ = 0;
  std::size_t running_ = 0;
};

// Never destroyed: its threads sleep through the end of the process, and do not exist in a child.
std::atomic<Pool*> current_pool{nullptr};
std::atomic<std::size_t> chosen_thread_count{0};

Pool& pool() {
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { current_pool = nullptr; });
  Pool* existing = current_pool;
  if (existing != nullptr) return *existing;
  auto* made = new Pool;
  if (current_pool.compare_exchange_strong(existing, made)) return *made;
  delete made;
  return *existing;
}

std::size_t usable_processors() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

std::size_t default_thread_count() {
  const char* setting = std::getenv("ORTHOBAR_NUM_THREADS");
  if (setting == nullptr || *setting == '\0') return std::min(usable_processors(), most_threads);
  const std::string_view wanted = setting;
  std::size_t count = 0;
  const char* end = setting + wanted.size();
  if (std::from_chars(setting, end, count).ptr != end || count < 1 || count > most_threads) {
    refuse(text("ORTHOBAR_NUM_THREADS must be a whole number from 1 to ", most_threads, ", not '",
                wanted, "'"));
  }
  return count;
}

}  // namespace

std::size_t thread_count() {
  if (chosen_thread_count == 0) chosen_thread_count = default_thread_count();
  return chosen_thread_count;
}

void set_thread_count(std::size_t count) {
  chosen_thread_count = std::clamp<std::size_t>(count, 1, most_threads);
}

void run_on_threads(std::size_t threads, FunctionRef<void(bool)> work) {
  if (threads <= 1) {
    work(true);
  } else {
    pool().run(threads - 1, work);
  }
}

}  // namespace orthobar
