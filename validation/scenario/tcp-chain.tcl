# ns tcp-chain.tcl NODES SECONDS MOVEMENT TRAFFIC LIKE_NS3
# Prints how many segments the TCP sink of a cbrgen file has got in order, on manet-scenario's radio.
lassign $argv count seconds movement traffic likeNs3

Mac/802_11 set dataRate_ 2Mb
Mac/802_11 set basicRate_ 2Mb
Mac/802_11 set RTSThreshold_ 3000
if {$likeNs3} {
    # An idle relay of ns-3 sends without a backoff, where ns-2's always draws one. And ns-3's
    # frames have 20 bytes more, for LLC and TCP's timestamps.
    Mac/802_11 set CWMin_ 1
    Agent/TCP set tcpip_base_hdr_size_ 60
    Agent/TCPSink set packetSize_ 60
}

set ns_ [new Simulator]
$ns_ trace-all [open /dev/null w]
set ground [new Topography]
$ground load_flatgrid 3000 100
create-god $count
$ns_ node-config -adhocRouting AODV -topoInstance $ground -channel [new Channel/WirelessChannel] \
    -phyType Phy/WirelessPhy -propType Propagation/TwoRayGround -antType Antenna/OmniAntenna \
    -macType Mac/802_11 -llType LL -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -agentTrace OFF -routerTrace OFF -macTrace OFF
for {set n 0} {$n < $count} {incr n} {
    set node_($n) [$ns_ node]
}
source $movement
source $traffic
$ns_ at $seconds {puts "acknowledged [$tcp_(0) set ack_]"; exit 0}
$ns_ run
