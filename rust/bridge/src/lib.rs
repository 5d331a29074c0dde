//! The one bridge between C++ and the core.

#[cxx::bridge(namespace = "manet")]
mod ffi {
    extern "Rust" {
        fn version() -> String;
    }
}

fn version() -> String {
    env!("CARGO_PKG_VERSION").into()
}
