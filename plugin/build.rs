fn main() {
    // On X11 a closed editor's thread can still be winding down when the host unloads the library,
    // and would then run code that is no longer there.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
