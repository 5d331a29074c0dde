// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_MULTIPATH_HELPER_H
#define MANET_MULTIPATH_HELPER_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @defgroup manet-multipath Energy-aware multipath routing
 *
 * AOMDV and its relatives for mobile ad hoc networks, with the radio and batteries of their papers.
 */

/**
 * @ingroup manet-multipath
 * Installs one of the module's routing protocols. It stands wherever AodvHelper does.
 */
class ManetMultipathHelper : public Ipv4RoutingHelper
{
  public:
    /**
     * @param protocol a name such as "aomr-lm"; case, '-' and '_' do not matter
     * @throw std::invalid_argument if there is no such protocol
     */
    explicit ManetMultipathHelper(const std::string& protocol);

    /**
     * Sets an attribute of the protocols that this helper will create. A shared count or time
     * that is too large is lowered, with a warning, as ns-3's AODV would take it.
     * @param name the attribute
     * @param value its value
     * @throw std::invalid_argument if there is no such attribute, or the value does not fit it
     */
    void Set(const std::string& name, const AttributeValue& value);

    /**
     * Fixes the random streams of the module's protocols on these nodes.
     * @param nodes nodes that have their Internet stack
     * @param stream the first stream to use
     * @return the number of streams used
     */
    int64_t AssignStreams(NodeContainer nodes, int64_t stream);

    ManetMultipathHelper* Copy() const override;

    /**
     * @param node the node to which the new protocol is aggregated
     * @return the protocol
     * @throw std::invalid_argument if its attributes contradict each other
     */
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /** @return the names of all protocols */
    static std::vector<std::string> GetProtocolNames();

    /**
     * @param spelling a name as people write it, such as "AODVME+"
     * @return the protocol's proper name, if there is one
     */
    static std::optional<std::string> FindProtocol(const std::string& spelling);

    /**
     * @param protocol a protocol's name
     * @return its TypeId
     * @throw std::invalid_argument if there is no such protocol
     */
    static TypeId GetProtocolTypeId(const std::string& protocol);

    /** @return the module's version */
    static std::string GetVersion();

  private:
    ObjectFactory m_factory; //!< Makes the protocols
};

} // namespace ns3

#endif // MANET_MULTIPATH_HELPER_H
