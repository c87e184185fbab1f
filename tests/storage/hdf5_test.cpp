#include "storage/hdf5.hpp"

#include <sys/resource.h>
#include <sys/stat.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <numeric>

#include "apsis/error.hpp"
#include "storage/pending_file.hpp"
#include "storage/scratch.hpp"

namespace apsis::test {
namespace {

using Catch::Contains;

constexpr h5::Format trial_format{"apsis-trial", 2};

std::vector<double> counting(std::size_t size) {
  std::vector<double> values(size);
  std::iota(values.begin(), values.end(), 0.5);
  return values;
}

void write_trial(const std::filesystem::path& path, std::size_t rows) {
  const h5::NewFile file(path, trial_format);
  file.create_group("inner").write("fixed", counting(6 * rows), "a block", {rows, 6});
  const h5::Dataset growing = file.create_growing("growing", "row by row", {3});
  for (std::size_t row = 0; row < rows; ++row) growing.append(counting(3));
  file.commit();
}

/// While it lives, no file of this process can grow past a size: a full disk, on any file system.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(std::size_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    ::getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limited{bytes, before_.rlim_max};
    ::setrlimit(RLIMIT_FSIZE, &limited);
  }
  ~FileSizeLimit() {
    ::setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

TEST_CASE("a growing dataset gives back any stretch of its rows") {
  const Scratch scratch;
  write_trial(scratch / "a.h5", 1000);
  const h5::Dataset growing = h5::open(scratch / "a.h5", trial_format).dataset("growing");
  CHECK(growing.shape() == h5::Shape{1000, 3});
  CHECK(growing.read(998, 2) == std::vector{0.5, 1.5, 2.5, 0.5, 1.5, 2.5});
  CHECK_THROWS_AS(growing.read(999, 2), FileError);
}

TEST_CASE("text of any length and alphabet stays as it is") {
  const Scratch scratch;
  const std::string text =
      GENERATE(std::string(), std::string("χ = \"π\"\n"), std::string(70000, 'x'));
  const h5::NewFile file(scratch / "a.h5", trial_format);
  file.set_text("text", text);
  file.commit();
  CHECK(h5::open(scratch / "a.h5", trial_format).text("text") == text);
}

TEST_CASE("newer, foreign and missing files are refused by name") {
  const Scratch scratch;
  write_trial(scratch / "a.h5", 1);
  const auto refusal = [&](const std::string& name, const h5::Format& format) {
    return complaint<FileError>([&] { return h5::open(scratch / name, format); });
  };
  CHECK(refusal("a.h5", {"apsis-trial", 3}).empty());
  CHECK_THAT(refusal("a.h5", {"apsis-trial", 1}), Contains("version 2") && Contains("newer"));
  CHECK_THAT(refusal("a.h5", {"apsis-table", 1}),
             Contains("apsis-trial") && Contains("apsis-table"));
  CHECK_THAT(refusal("b.h5", trial_format), Contains("b.h5") && Contains("No such file"));
  scratch.write("text.h5", "p,e\n10,0.1\n");
  CHECK_THAT(refusal("text.h5", trial_format), Contains("not an HDF5 file"));
  scratch.write("empty.h5", "");
  CHECK_THAT(refusal("empty.h5", trial_format), Contains("empty"));
}

TEST_CASE("a full disk fails cleanly at any point, and keeps the old file") {
  const Scratch scratch;
  write_trial(scratch / "a.h5", 2);
  const std::string old = scratch.read("a.h5");
  const std::size_t room = GENERATE(0, 100, 20'000, 60'000, 150'000, 290'000, 340'000);
  const std::string message = complaint<FileError>([&] {
    const FileSizeLimit limit(room);
    write_trial(scratch / "a.h5", 5000);
  });
  CHECK_THAT(message, Contains("a.h5") && Contains("File too large"));
  CHECK(scratch.read("a.h5") == old);
  CHECK(scratch.files() == 1);
}

TEST_CASE("a file can be replaced while a reader holds it") {
  const Scratch scratch;
  write_trial(scratch / "a.h5", 2);
  const h5::Group held = h5::open(scratch / "a.h5", trial_format);
  write_trial(scratch / "a.h5", 3);
  CHECK(held.dataset("growing").shape().front() == 2);
  CHECK(h5::open(scratch / "a.h5", trial_format).dataset("growing").shape().front() == 3);
}

TEST_CASE("a pending file appears only when committed") {
  const Scratch scratch;
  {
    PendingFile abandoned(scratch / "a.txt");
    abandoned.append("half");
    CHECK_FALSE(std::filesystem::exists(scratch / "a.txt"));
  }
  CHECK(scratch.files() == 0);

  std::filesystem::create_symlink("a.txt", scratch / "link");
  PendingFile linked(scratch / "link");
  linked.append("whole");
  linked.commit();
  CHECK(scratch.read("a.txt") == "whole");
  CHECK(std::filesystem::is_symlink(scratch / "link"));

  const PendingFile left_by_a_kill(scratch / "b.txt");
  remove_pending_files(scratch.path());
  CHECK(scratch.files() == 2);
}

TEST_CASE("an output that cannot or must not be written is refused early") {
  const Scratch scratch;
  const auto refusal = [&](const std::string& name, bool overwrite) {
    return complaint<InputError>([&] { require_writable(scratch / name, overwrite); });
  };
  CHECK(refusal("new.h5", false).empty());
  CHECK(scratch.files() == 0);
  scratch.write("old.h5", "precious");
  CHECK_THAT(refusal("old.h5", false), Contains("--overwrite"));
  CHECK(refusal("old.h5", true).empty());
  CHECK(scratch.read("old.h5") == "precious");
  CHECK_THAT(refusal("absent/new.h5", true), Contains("No such file"));
  CHECK_THAT(refusal("absent/", true), Contains("No such file"));
  CHECK_THAT(refusal(".", true), Contains("folder"));
  CHECK_THAT(refusal(std::string(300, 'x'), true), Contains("too long"));
  REQUIRE(::mkfifo((scratch / "pipe").c_str(), 0600) == 0);
  CHECK_THAT(refusal("pipe", true), Contains("not a regular file"));
}

}  // namespace
}  // namespace apsis::test
