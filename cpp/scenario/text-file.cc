// SPDX-License-Identifier: GPL-2.0-only

#include "text-file.h"

#include "errors.h"

#include <array>
#include <cerrno>
#include <cstring>
#include <string_view>
#include <sys/stat.h>

namespace ns3::multipath::scenario
{

namespace
{

constexpr auto TOO_LARGE = "the file is larger than the limit of 1 GiB";

struct Encoding
{
    std::string_view mark;
    size_t unitBytes;
    bool bigEndian;
};

// UTF-32LE's mark begins like UTF-16LE's, so it comes first.
constexpr std::array<Encoding, 5> ENCODINGS{{{{"\xFF\xFE\0\0", 4}, 4, false},
                                             {{"\0\0\xFE\xFF", 4}, 4, true},
                                             {"\xFF\xFE", 2, false},
                                             {"\xFE\xFF", 2, true},
                                             {"\xEF\xBB\xBF", 1, false}}};

/// Text beyond ASCII means nothing outside comments, so surrogate pairs need no joining.
void
AppendUtf8(std::string& text, uint32_t code)
{
    if (code >= 0xD800 && (code <= 0xDFFF || code > 0xFFFF))
    {
        text += '?';
        return;
    }
    if (code >= 0x800)
    {
        text += static_cast<char>(0xE0U | (code >> 12U));
        text += static_cast<char>(0x80U | ((code >> 6U) & 0x3FU));
    }
    else
    {
        text += static_cast<char>(0xC0U | (code >> 6U));
    }
    text += static_cast<char>(0x80U | (code & 0x3FU));
}

/// No-break spaces come from web pages, and marks inside a file from joining two files.
void
BlankInvisibles(std::string& line)
{
    for (const std::string_view invisible : {"\xC2\xA0", "\xEF\xBB\xBF", "\x1A"})
    {
        for (size_t at = line.find(invisible); at != std::string::npos;
             at = line.find(invisible, at))
        {
            line.replace(at, invisible.size(), " ");
        }
    }
}

} // namespace

TextFile::TextFile(const std::string& path)
    : m_path(path),
      m_file(path, std::ios::binary)
{
    struct stat status = {};
    if (!m_file || stat(path.c_str(), &status) != 0)
    {
        throw InputError("cannot read " + path + ": " + std::strerror(errno));
    }
    if (S_ISDIR(status.st_mode))
    {
        throw InputError("cannot read " + path + ": it is a folder");
    }
    if (static_cast<uint64_t>(status.st_size) > MAX_BYTES)
    {
        throw InputError(path + ": " + TOO_LARGE);
    }
    DetectEncoding();
}

void
TextFile::DetectEncoding()
{
    m_head.resize(4);
    m_file.read(m_head.data(), 4);
    m_head.resize(m_file.gcount());
    for (const auto& encoding : ENCODINGS)
    {
        if (m_head.compare(0, encoding.mark.size(), encoding.mark) == 0)
        {
            m_offset = encoding.mark.size();
            m_unitBytes = encoding.unitBytes;
            m_bigEndian = encoding.bigEndian;
            return;
        }
    }
    // ASCII in UTF-16 without a mark has every other byte zero.
    if (m_head.size() == 4 && (m_head[0] == '\0') != (m_head[1] == '\0'))
    {
        m_unitBytes = 2;
        m_bigEndian = m_head[0] == '\0';
    }
}

std::optional<uint32_t>
TextFile::ReadByte()
{
    if (m_offset < m_head.size())
    {
        return static_cast<unsigned char>(m_head[m_offset++]);
    }
    const int byte = m_file.get();
    if (m_file.bad())
    {
        Fail(std::string("cannot read: ") + std::strerror(errno));
    }
    if (byte == std::ifstream::traits_type::eof())
    {
        return std::nullopt;
    }
    if (++m_offset > MAX_BYTES)
    {
        Fail(TOO_LARGE);
    }
    return byte;
}

std::optional<uint32_t>
TextFile::ReadUnit()
{
    uint32_t unit = 0;
    for (size_t i = 0; i < m_unitBytes; ++i)
    {
        const auto byte = ReadByte();
        if (!byte)
        {
            if (i > 0)
            {
                Fail("the file ends inside a character");
            }
            return std::nullopt;
        }
        unit |= *byte << (8 * (m_bigEndian ? m_unitBytes - 1 - i : i));
    }
    return unit;
}

std::optional<std::string>
TextFile::ReadLine()
{
    ++m_lineNumber;
    auto unit = ReadUnit();
    if (m_afterCarriageReturn && unit == uint32_t{'\n'})
    {
        unit = ReadUnit();
    }
    if (!unit)
    {
        --m_lineNumber;
        return std::nullopt;
    }
    std::string line;
    for (; unit && *unit != '\n' && *unit != '\r'; unit = ReadUnit())
    {
        if (*unit == 0)
        {
            Fail("this is not a text file");
        }
        if (line.size() >= MAX_LINE_BYTES)
        {
            Fail("the line is longer than the limit of 64 KiB");
        }
        if (m_unitBytes == 1 || *unit < 0x80)
        {
            line += static_cast<char>(*unit);
        }
        else
        {
            AppendUtf8(line, *unit);
        }
    }
    m_afterCarriageReturn = unit == uint32_t{'\r'};
    BlankInvisibles(line);
    return line;
}

size_t
TextFile::GetLineNumber() const
{
    return m_lineNumber;
}

void
TextFile::Fail(const std::string& reason) const
{
    Fail(reason, m_lineNumber);
}

void
TextFile::Fail(const std::string& reason, size_t lineNumber) const
{
    throw InputError(m_path + ":" + std::to_string(std::max<size_t>(lineNumber, 1)) + ": " +
                     reason);
}

} // namespace ns3::multipath::scenario
