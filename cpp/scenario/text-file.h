// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_TEXT_FILE_H
#define MANET_SCENARIO_TEXT_FILE_H

#include <cstdint>
#include <fstream>
#include <optional>
#include <string>

namespace ns3::multipath::scenario
{

/**
 * Reads a text file line by line as UTF-8, however it was saved: with a byte-order mark, in UTF-16
 * or UTF-32, with LF, CRLF or CR. Faults are InputErrors that name the file.
 */
class TextFile
{
  public:
    static constexpr uint64_t MAX_BYTES = uint64_t{1} << 30U;
    static constexpr size_t MAX_LINE_BYTES = 65536;

    explicit TextFile(const std::string& path);

    /// Nothing at the end of the file.
    std::optional<std::string> ReadLine();

    /// Of the line last read, counted from 1.
    size_t GetLineNumber() const;

    /// Throws an InputError that starts with the file and the line last read.
    [[noreturn]] void Fail(const std::string& reason) const;
    [[noreturn]] void Fail(const std::string& reason, size_t lineNumber) const;

  private:
    void DetectEncoding();
    std::optional<uint32_t> ReadByte();
    std::optional<uint32_t> ReadUnit();

    std::string m_path;
    std::ifstream m_file;
    std::string m_head; ///< The first bytes, read ahead to detect the encoding, also from a pipe.
    uint64_t m_offset{0};
    size_t m_unitBytes{1};
    bool m_bigEndian{false};
    bool m_afterCarriageReturn{false};
    size_t m_lineNumber{0};
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_TEXT_FILE_H
