// SPDX-License-Identifier: GPL-2.0-only

#include "json.h"

#include "text.h"

#include <cmath>
#include <iomanip>
#include <sstream>

namespace ns3::multipath::scenario
{

Json::Json(bool value)
    : m_text(value ? "true" : "false")
{
}

Json::Json(double value)
    : m_text(std::isfinite(value) ? FormatNumber(value) : "null")
{
}

Json::Json(const std::string& value)
{
    std::ostringstream text;
    text << '"';
    for (const char letter : value)
    {
        if (static_cast<unsigned char>(letter) < ' ' || letter == '"' || letter == '\\')
        {
            text << "\\u" << std::hex << std::setw(4) << std::setfill('0') << int{letter};
        }
        else
        {
            text << letter;
        }
    }
    text << '"';
    m_text = text.str();
}

Json::Json(const char* value)
    : Json(std::string(value))
{
}

Json
Json::Object(const Members& members)
{
    Json object;
    object.m_text = "{";
    for (const auto& [key, value] : members)
    {
        object.m_text += (object.m_text.size() > 1 ? "," : "") + Json(key).m_text + ':';
        object.m_text += value.m_text;
    }
    object.m_text += '}';
    return object;
}

const std::string&
Json::GetText() const
{
    return m_text;
}

} // namespace ns3::multipath::scenario
