// SPDX-License-Identifier: GPL-2.0-only

#include "wire.h"

#include <cmath>
#include <cstring>

namespace reference
{
namespace
{

constexpr uint8_t FAR_HOP = 64;
constexpr uint8_t REQUEST_ID = 65;
constexpr uint8_t METRICS = 66;
constexpr uint8_t FLOWS = 67;
constexpr uint8_t FIRST_UNSKIPPABLE = 128;

void
PutBytes(Bytes& bytes, std::initializer_list<size_t> values)
{
    for (const auto value : values)
    {
        bytes.push_back(static_cast<uint8_t>(value));
    }
}

void
PutWords(Bytes& bytes, std::initializer_list<uint32_t> words)
{
    for (const auto word : words)
    {
        PutBytes(bytes, {word >> 24, word >> 16, word >> 8, word});
    }
}

void
PutExtensions(Bytes& bytes, const Message& message)
{
    if (message.farHop)
    {
        PutBytes(bytes, {FAR_HOP, 4});
        PutWords(bytes, {*message.farHop});
    }
    if (message.type == Type::RREP && message.id)
    {
        PutBytes(bytes, {REQUEST_ID, 4});
        PutWords(bytes, {*message.id});
    }
    if (!message.metrics.empty())
    {
        PutBytes(bytes, {METRICS, 4 * message.metrics.size()});
        for (const float metric : message.metrics)
        {
            uint32_t bits = 0;
            std::memcpy(&bits, &metric, sizeof bits);
            PutWords(bytes, {bits});
        }
    }
    if (!message.unreachable.empty() && message.unreachable.front().source != 0)
    {
        PutBytes(bytes, {FLOWS, 1 + 4 * message.unreachable.size(), message.withdrawn});
        for (const auto& entry : message.unreachable)
        {
            PutWords(bytes, {entry.source});
        }
    }
}

/// Reads zeros past the end, and remembers that it did.
class Reader
{
  public:
    explicit Reader(const Bytes& bytes)
        : m_bytes(bytes)
    {
    }

    uint32_t Take(size_t count)
    {
        uint32_t value = 0;
        for (size_t i = 0; i < count; ++i, ++m_next)
        {
            value = value << 8 | (m_next < m_bytes.size() ? m_bytes[m_next] : 0);
        }
        return value;
    }

    bool HasMore() const
    {
        return m_next < m_bytes.size();
    }

    bool IsCutShort() const
    {
        return m_next > m_bytes.size();
    }

  private:
    const Bytes& m_bytes;
    size_t m_next = 0;
};

bool
TakeExtension(Reader& reader, Message& message)
{
    const auto type = reader.Take(1);
    const auto length = reader.Take(1);
    switch (type)
    {
    case FAR_HOP:
        message.farHop = reader.Take(4);
        return length == 4;
    case REQUEST_ID:
        message.id = reader.Take(4);
        return length == 4;
    case METRICS:
        message.metrics.assign(length / 4, 0);
        for (float& metric : message.metrics)
        {
            const uint32_t bits = reader.Take(4);
            std::memcpy(&metric, &bits, sizeof bits);
            if (std::isnan(metric))
            {
                return false;
            }
        }
        return length % 4 == 0;
    case FLOWS:
        message.withdrawn = reader.Take(1) == 1;
        for (auto& entry : message.unreachable)
        {
            entry.source = reader.Take(4);
        }
        return length == 1 + 4 * message.unreachable.size();
    default:
        reader.Take(length);
        return type < FIRST_UNSKIPPABLE;
    }
}

bool
TakeBody(Reader& reader, Message& message)
{
    message.type = static_cast<Type>(reader.Take(1));
    const auto flags = reader.Take(1);
    if (message.type == Type::RREP_ACK)
    {
        return true;
    }
    reader.Take(1);
    const auto count = reader.Take(1);
    switch (message.type)
    {
    case Type::RREQ:
        message.gratuitous = flags & 0x20;
        message.destinationOnly = flags & 0x10;
        message.unknownSeq = flags & 0x08;
        message.hops = count;
        message.id = reader.Take(4);
        message.destination = reader.Take(4);
        message.destinationSeq = reader.Take(4);
        message.originator = reader.Take(4);
        message.originatorSeq = reader.Take(4);
        message.destinationSeq = message.unknownSeq ? 0 : message.destinationSeq;
        return count < 255;
    case Type::RREP:
        message.acknowledge = flags & 0x40;
        message.hops = count;
        message.destination = reader.Take(4);
        message.destinationSeq = reader.Take(4);
        message.originator = reader.Take(4);
        message.lifetimeMs = reader.Take(4);
        return count < 255;
    case Type::RERR:
        message.noDelete = flags & 0x80;
        for (unsigned i = 0; i < count; ++i)
        {
            message.unreachable.push_back({reader.Take(4), reader.Take(4), 0});
        }
        return count > 0;
    case Type::RDER:
    case Type::QUERY:
    case Type::ANSWER:
        message.id = reader.Take(4);
        message.originator = reader.Take(4);
        return true;
    default:
        return false;
    }
}

} // namespace

bool
Message::IsHello() const
{
    return type == Type::RREP && originator == destination;
}

std::string
Message::GetKind() const
{
    switch (type)
    {
    case Type::RREQ:
        return "rreq";
    case Type::RREP:
        return IsHello() ? "hello" : "rrep";
    case Type::RERR:
        return "rerr";
    case Type::RREP_ACK:
        return "rrep_ack";
    case Type::RDER:
        return "rder";
    case Type::QUERY:
        return "query";
    default:
        return "answer";
    }
}

Bytes
Emit(const Message& m)
{
    Bytes bytes{static_cast<uint8_t>(m.type)};
    switch (m.type)
    {
    case Type::RREQ:
        PutBytes(
            bytes,
            {m.gratuitous * 0x20U + m.destinationOnly * 0x10U + m.unknownSeq * 0x08U, 0, m.hops});
        PutWords(bytes, {*m.id, m.destination, m.destinationSeq, m.originator, m.originatorSeq});
        break;
    case Type::RREP:
        PutBytes(bytes, {m.acknowledge ? 0x40U : 0U, 0, m.hops});
        PutWords(bytes, {m.destination, m.destinationSeq, m.originator, m.lifetimeMs});
        break;
    case Type::RERR:
        PutBytes(bytes, {m.noDelete ? 0x80U : 0U, 0, m.unreachable.size()});
        for (const auto& entry : m.unreachable)
        {
            PutWords(bytes, {entry.destination, entry.seq});
        }
        break;
    case Type::RREP_ACK:
        PutBytes(bytes, {0});
        break;
    default:
        PutBytes(bytes, {0, 0, 0});
        PutWords(bytes, {*m.id, m.originator});
    }
    PutExtensions(bytes, m);
    return bytes;
}

std::optional<Message>
Parse(const Bytes& bytes)
{
    Reader reader(bytes);
    Message message;
    bool good = TakeBody(reader, message);
    while (good && reader.HasMore())
    {
        good = TakeExtension(reader, message);
    }
    return good && !reader.IsCutShort() ? std::optional(message) : std::nullopt;
}

} // namespace reference
