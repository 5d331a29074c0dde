// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_JSON_H
#define MANET_SCENARIO_JSON_H

#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace ns3::multipath::scenario
{

/// A finished piece of JSON. ns-3 has no JSON library, and a contrib module cannot ask for one.
class Json
{
  public:
    using Members = std::vector<std::pair<std::string, Json>>;

    /// null
    Json() = default;
    Json(bool value);
    Json(double value);
    Json(const std::string& value);
    Json(const char* value);

    template <class Integer, std::enable_if_t<std::is_integral_v<Integer>, bool> = true>
    Json(Integer value)
        : m_text(std::to_string(value))
    {
    }

    template <class Value>
    Json(const std::optional<Value>& value)
        : m_text(value ? Json(*value).m_text : "null")
    {
    }

    template <class Item>
    Json(const std::vector<Item>& items)
        : m_text("[")
    {
        for (const auto& item : items)
        {
            m_text += (m_text.size() > 1 ? "," : "") + Json(item).m_text;
        }
        m_text += ']';
    }

    static Json Object(const Members& members);

    const std::string& GetText() const;

  private:
    std::string m_text{"null"};
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_JSON_H
