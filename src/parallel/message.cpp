#include "parallel/message.hpp"

#include "parallel/bytes.hpp"

namespace apsis::parallel {
namespace {

template <class Io, class Plain>
void layout(Io& io, Plain& value) {
  io.raw(value);
}

template <class Io>
void layout(Io& io, Problem& problem) {
  io.raw(problem.orbit);
  io.raw(problem.settings);
  io.raw(problem.kind);
  io(problem.details);
}

template <class Io>
void layout(Io& io, Open& open) {
  io(open.orbit, open.save_interval);
  layout(io, open.problem);
}

template <class Io>
void layout(Io& io, Task& task) {
  io(task.orbit, task.owner);
  layout(io, task.problem);
  io.raw(task.block);
  io(task.input);
}

template <std::size_t first = 0>
Message::Body empty_body(std::size_t index) {
  if constexpr (first + 1 < std::variant_size_v<Message::Body>) {
    if (index != first) return empty_body<first + 1>(index);
  }
  return Message::Body(std::in_place_index<first>);
}

template <class Io>
void layout(Io& io, Message& message) {
  std::size_t index = message.body.index();
  io(index);
  if (index != message.body.index()) message.body = empty_body(index);
  std::visit([&](auto& body) { layout(io, body); }, message.body);
  io(message.text, message.data);
}

}  // namespace

std::string to_bytes(Message message) {
  std::string bytes;
  ByteWriter writer(bytes);
  layout(writer, message);
  return bytes;
}

Message from_bytes(std::string_view bytes) {
  ByteReader reader(bytes);
  Message message;
  layout(reader, message);
  return message;
}

}  // namespace apsis::parallel
