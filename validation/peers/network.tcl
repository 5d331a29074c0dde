# ns network.tcl NAME VALUE...
# Runs ns-2 with manet-scenario's radio and traffic. It needs `nodes`, `duration`, a `movement` file,
# and `flows` as a list of SOURCE:DESTINATION@START. The other names, with their defaults:
array set option {
    protocol AOMDV  rts false  basicRate 2  rate 4  energy false
    trace /dev/null  routerTrace ON  macTrace OFF
}
array set option $argv
set nodes $option(nodes)

# The PHY's defaults are WaveLAN's already.
Mac/802_11 set dataRate_ 2Mb
Mac/802_11 set basicRate_ $option(basicRate)Mb
Mac/802_11 set RTSThreshold_ [expr {$option(rts) ? 0 : 3000}]
# It would trace the battery at every frame that a node senses.
Node/MobileNode instproc nodetrace {file} {}

set ns_ [new Simulator]
set traceFile [open $option(trace) w]
$ns_ trace-all $traceFile
set area [new Topography]
$area load_flatgrid 2000 2000
create-god $nodes

$ns_ node-config -adhocRouting $option(protocol) -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace ON -routerTrace $option(routerTrace) -macTrace $option(macTrace) -movementTrace OFF

set batteryJ 10000
if {$option(energy)} {
    $ns_ node-config -energyModel EnergyModel -initialEnergy $batteryJ \
        -txPower 0.2818 -rxPower 0.2818 -idlePower 0 -sleepPower 0
}

for {set i 0} {$i < $nodes} {incr i} {
    set node_($i) [$ns_ node]
    $node_($i) random-motion 0
}
source $option(movement)

foreach flow $option(flows) {
    lassign [split $flow :@] from to start
    set sender [new Agent/UDP]
    set sink [new Agent/Null]
    $ns_ attach-agent $node_($from) $sender
    $ns_ attach-agent $node_($to) $sink
    $ns_ connect $sender $sink
    set traffic [new Application/Traffic/CBR]
    # ns-2 adds no UDP or LLC header, so their 16 bytes go into the payload.
    $traffic set packetSize_ 528
    $traffic set interval_ [expr {1.0 / $option(rate)}]
    $traffic attach-agent $sender
    $ns_ at $start "$traffic start"
}

proc finish {} {
    global ns_ node_ nodes option batteryJ traceFile
    $ns_ flush-trace
    for {set i 0} {$option(energy) && $i < $nodes} {incr i} {
        puts $traceFile "used [expr {$batteryJ - [$node_($i) energy]}]"
    }
    close $traceFile
    exit 0
}
$ns_ at $option(duration) finish
$ns_ run
