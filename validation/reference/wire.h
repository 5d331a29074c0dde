// SPDX-License-Identifier: GPL-2.0-only

#ifndef REFERENCE_WIRE_H
#define REFERENCE_WIRE_H

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace reference
{

using Address = uint32_t;
using Bytes = std::vector<uint8_t>;
using Metrics = std::vector<float>;

enum class Type : uint8_t
{
    RREQ = 1,
    RREP = 2,
    RERR = 3,
    RREP_ACK = 4,
    RDER = 32,
    QUERY = 33,
    ANSWER = 34,
};

/// A destination that a RERR lists.
struct Unreachable
{
    Address destination;
    uint32_t seq;
    Address source; ///< 0 unless routes are kept for each flow
};

/// Any control message: RFC 3561 section 5, and the extensions of docs/specification.md.
struct Message
{
    Type type = Type::RREQ;
    bool gratuitous{};      ///< G
    bool destinationOnly{}; ///< D
    bool unknownSeq{};      ///< U
    bool acknowledge{};     ///< A
    bool noDelete{};        ///< N
    bool withdrawn{};
    unsigned hops{};
    std::optional<uint32_t> id;
    Address destination{};
    uint32_t destinationSeq{};
    Address originator{};
    uint32_t originatorSeq{};
    uint32_t lifetimeMs{};
    std::optional<Address> farHop;
    Metrics metrics;
    std::vector<Unreachable> unreachable;

    bool IsHello() const;
    std::string GetKind() const;
};

Bytes Emit(const Message& message);
/// Nothing if the bytes are malformed.
std::optional<Message> Parse(const Bytes& bytes);

} // namespace reference

#endif // REFERENCE_WIRE_H
