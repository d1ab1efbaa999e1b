//! For macOS 13 and older: a timer with the three methods of `CADisplayLink` that baseview calls.

use objc2::rc::Retained;
use objc2::runtime::{AnyObject, NSObject, Sel};
use objc2::{AnyThread, DefinedClass, define_class, msg_send};
use objc2_foundation::{NSDate, NSRunLoop, NSRunLoopMode, NSTimer};

const FRAME_SECONDS: f64 = 1.0 / 60.0;

define_class!(
    // SAFETY: `NSObject` asks nothing of a subclass, and this one has no `Drop`.
    #[unsafe(super(NSObject))]
    #[ivars = Retained<NSTimer>]
    pub struct TimerLink;

    // SAFETY: The signatures are those of `CADisplayLink`.
    impl TimerLink {
        #[unsafe(method(addToRunLoop:forMode:))]
        fn add_to(&self, run_loop: &NSRunLoop, mode: &NSRunLoopMode) {
            // SAFETY: baseview passes the loop of the thread that it calls from.
            unsafe { run_loop.addTimer_forMode(self.ivars(), mode) };
        }

        #[unsafe(method(setPaused:))]
        fn set_paused(&self, is_paused: bool) {
            let next = if is_paused {
                NSDate::distantFuture()
            } else {
                NSDate::dateWithTimeIntervalSinceNow(FRAME_SECONDS)
            };
            self.ivars().setFireDate(&next);
        }

        #[unsafe(method(invalidate))]
        fn invalidate(&self) {
            self.ivars().invalidate();
        }
    }
);

impl TimerLink {
    /// Like a display link, it keeps its target alive until it is invalidated.
    pub fn new(target: &AnyObject, selector: Sel) -> Retained<Self> {
        // SAFETY: The selector is the target's, and baseview's method ignores its one argument.
        // `init` is `NSObject`'s.
        unsafe {
            let timer = NSTimer::timerWithTimeInterval_target_selector_userInfo_repeats(
                FRAME_SECONDS,
                target,
                selector,
                None,
                true,
            );
            msg_send![super(Self::alloc().set_ivars(timer)), init]
        }
    }
}
