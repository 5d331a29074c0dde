# ns aomdv.tcl NODES SECONDS MOVEMENT_FILE TRACE_FILE SOURCE:DESTINATION@START...
# Runs ns-2's AOMDV with manet-scenario's radio and traffic.

set flows [lassign $argv nodes duration movement tracePath]

# The PHY's defaults are WaveLAN's already. manet-scenario sends no RTS.
Mac/802_11 set dataRate_ 2Mb
Mac/802_11 set basicRate_ 2Mb
Mac/802_11 set RTSThreshold_ 3000

set ns_ [new Simulator]
set traceFile [open $tracePath w]
$ns_ trace-all $traceFile
set area [new Topography]
$area load_flatgrid 2000 2000
create-god $nodes

$ns_ node-config -adhocRouting AOMDV -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace ON -routerTrace ON -macTrace OFF -movementTrace OFF

for {set i 0} {$i < $nodes} {incr i} {
    set node_($i) [$ns_ node]
    $node_($i) random-motion 0
}
source $movement

foreach flow $flows {
    lassign [split $flow :@] from to start
    set sender [new Agent/UDP]
    set sink [new Agent/Null]
    $ns_ attach-agent $node_($from) $sender
    $ns_ attach-agent $node_($to) $sink
    $ns_ connect $sender $sink
    set traffic [new Application/Traffic/CBR]
    # ns-2 adds no UDP or LLC header, so their 16 bytes go into the payload.
    $traffic set packetSize_ 528
    $traffic set interval_ 0.25
    $traffic attach-agent $sender
    $ns_ at $start "$traffic start"
}

$ns_ at $duration "$ns_ flush-trace; close $traceFile; exit 0"
$ns_ run
