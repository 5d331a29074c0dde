/// Each makes an object file of its own, so the library links none of the program's glue.
const BRIDGES: [&str; 2] = ["src/lib.rs", "src/scenario.rs"];

fn main() {
    cxx_build::bridges(BRIDGES)
        .std("c++17")
        .compile("manet-bridge-glue");
    for bridge in BRIDGES {
        println!("cargo:rerun-if-changed={bridge}");
    }
}
