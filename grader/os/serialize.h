#pragma once

// A compact encoding between two copies of one build. A struct takes part by naming its members:
//     static auto fields(auto& self) { return std::tie(self.a, self.b); }

#include <cstring>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <vector>

#include "os/descriptor.h"
#include "os/error.h"

namespace grader::os {

template <typename Value>
void append_encoded(std::string& bytes, const Value& value) {
    if constexpr (requires { Value::fields(value); }) {
        std::apply([&](const auto&... field) { (append_encoded(bytes, field), ...); }, Value::fields(value));
    } else if constexpr (std::is_trivially_copyable_v<Value>) {
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::is_same_v<Value, fs::path>) {
        append_encoded(bytes, value.native());
    } else if constexpr (std::is_same_v<Value, std::string>) {
        append_encoded(bytes, value.size());
        bytes += value;
    } else {
        append_encoded(bytes, value.size());
        for (const auto& item : value) append_encoded(bytes, item);
    }
}

template <typename Value>
void take_encoded(std::string_view& bytes, Value& value) {
    const auto take = [&](std::size_t size) {
        if (size > bytes.size()) throw JudgeError("an internal record is cut short");
        const std::string_view taken = bytes.substr(0, size);
        bytes.remove_prefix(size);
        return taken;
    };
    if constexpr (requires { Value::fields(value); }) {
        std::apply([&](auto&... field) { (take_encoded(bytes, field), ...); }, Value::fields(value));
    } else if constexpr (std::is_trivially_copyable_v<Value>) {
        std::memcpy(static_cast<void*>(&value), take(sizeof value).data(), sizeof value);
    } else {
        std::size_t size = 0;
        take_encoded(bytes, size);
        if constexpr (std::is_constructible_v<Value, std::string_view>) {
            value = Value(take(size));
        } else {
            while (size-- > 0) take_encoded(bytes, value.emplace_back());
        }
    }
}

template <typename Value>
std::string encode(const Value& value) {
    std::string bytes;
    append_encoded(bytes, value);
    return bytes;
}

template <typename Value>
Value decode(std::string_view bytes) {
    Value value{};
    take_encoded(bytes, value);
    return value;
}

}  // namespace grader::os
