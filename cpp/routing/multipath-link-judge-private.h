// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_LINK_JUDGE_PRIVATE_H
#define MULTIPATH_LINK_JUDGE_PRIVATE_H

#include "ns3/mac48-address.h"
#include "ns3/nstime.h"

#include <map>
#include <optional>

namespace ns3::multipath
{

/**
 * Tells a broken link from a lossy one, by how many attempts its frames have needed so far.
 * Seven silent attempts in a row prove a break on a clean link, and are common under fading.
 */
class LinkJudge
{
  public:
    /** What went without an answer. */
    enum class Attempt
    {
        RTS,
        FAST,    //!< A frame at a rate that the rate manager could still lower
        SLOWEST, //!< Any other frame
    };

    /**
     * @param retryLimit how often the MAC tries one frame
     * @param patience a link is always broken after this many retry limits at the slowest rate
     */
    explicit LinkJudge(uint32_t retryLimit = 1, uint32_t patience = 1);

    void SetPatience(uint32_t patience);

    void NoteMessage(Mac48Address sender);
    /** @param isData false for the MAC's own frames, which say nothing about the data rate */
    void NoteAnswer(Mac48Address receiver, bool isData);

    /** @return how many attempts in a row have had no answer */
    uint32_t NoteSilence(Mac48Address receiver, Attempt attempt);

    bool IsSilent(Mac48Address receiver) const;
    bool IsBroken(Mac48Address receiver) const;

    /** The link has been given up, and the count of silent attempts starts again. */
    void NoteBreak(Mac48Address receiver);

    void Forget();

  private:
    /** A running mean of the attempts that an answered frame took. */
    struct Attempts
    {
        void Add(uint32_t attempts);

        double mean{1};
        uint32_t frames{0};
    };

    /** Attempts in a row without an answer. */
    struct Silence
    {
        uint32_t all{0};
        uint32_t slowest{0}; //!< Those that no rate would have saved
        uint32_t rts{0};     //!< Those of `slowest` that were an RTS
    };

    struct Record
    {
        Attempts attempts;
        Silence silence;
        uint32_t falseBreaks{0}; //!< Breaks in a row after which it soon answered again
        std::optional<Time> broken;
        std::optional<Time> heard;
        std::optional<Time> answered; //!< By an ACK, or by a CTS after others were missing
    };

    /** @return whether the silence may only mean that the rate manager has not found a rate */
    bool IsSearching(const Record& link) const;

    uint32_t m_retryLimit;
    uint32_t m_patience;
    std::map<Mac48Address, Record> m_links;
    Attempts m_allLinks; //!< Stands in for a link that has carried little so far
};

} // namespace ns3::multipath

#endif // MULTIPATH_LINK_JUDGE_PRIVATE_H
