# ns aomdv-untraced.tcl MAC_TRACE ARGUMENTS...
# Runs the validation's ns-2 script without the router trace, which would triple its time.

set argv [lassign $argv macTrace]
Simulator instproc routerTrace {wanted} { $self set routerTrace_ OFF }
Simulator instproc macTrace {wanted} { $self set macTrace_ $::macTrace }
source [file dirname [info script]]/../peers/aomdv.tcl
