//! Denormal numbers, which decaying filters end in, are many times slower on some processors.

/// While it lives, this thread takes them as zero. Dropping it restores the host's mode.
pub struct FlushToZero(Mode);

impl FlushToZero {
    pub fn new() -> Self {
        let host = mode();
        set_mode(host | FLUSH);
        Self(host)
    }
}

impl Drop for FlushToZero {
    fn drop(&mut self) {
        set_mode(self.0);
    }
}

type Mode = usize;

/// MXCSR's FTZ and DAZ bits, or FPCR's FZ bit.
const FLUSH: Mode = if cfg!(target_arch = "x86_64") {
    0x8040
} else {
    1 << 24
};

#[allow(
    unused_mut,
    unused_assignments,
    reason = "other processors are left as they are"
)]
fn mode() -> Mode {
    let mut mode: Mode = 0;
    // SAFETY: this reads the control register into a local that is wide enough for it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack))
    };
    // SAFETY: as above.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("mrs {}, fpcr", out(reg) mode, options(nostack))
    };
    mode
}

#[allow(unused_variables, reason = "other processors are left as they are")]
fn set_mode(mode: Mode) {
    // SAFETY: the mode was read from this register, and differs at most in the flushing bits. The
    // compiler assumes them clear, but no index or pointer here rests on a denormal's being nonzero.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack))
    };
    // SAFETY: as above.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("msr fpcr, {}", in(reg) mode, options(nostack))
    };
}
