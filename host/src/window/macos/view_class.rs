//! Two methods for baseview's view. Each view has a class of its own, so no other is touched.

use super::display_link::TimerLink;
use objc2::rc::Retained;
use objc2::runtime::{AnyClass, AnyObject, Imp, NSObject, NSObjectProtocol, Sel};
use objc2::{ffi, msg_send, sel};
use std::mem::transmute;
use std::ptr;
use std::sync::OnceLock;

type MouseMethod = unsafe extern "C-unwind" fn(&AnyObject, Sel, &AnyObject);
type LinkMethod = extern "C-unwind" fn(&AnyObject, Sel, &AnyObject, Sel) -> *mut TimerLink;

/// baseview's own, which is the same function in each of its classes.
static MOUSE_DOWN: OnceLock<MouseMethod> = OnceLock::new();

/// Call before baseview asks for its display link. Returns whether the view can now give one.
pub fn complete(view: &NSObject) -> bool {
    // SAFETY: Every object has this method, which passes over a subclass made for observers.
    let class: &AnyClass = unsafe { msg_send![view, class] };
    let link = sel!(displayLinkWithTarget:selector:);
    if class.name().to_bytes().starts_with(b"BaseviewNSView") {
        place_clicks(class);
        if !view.respondsToSelector(link) {
            // SAFETY: The function has the signature that the string describes, which is AppKit's.
            unsafe {
                let method = transmute::<LinkMethod, Imp>(display_link);
                let class = ptr::from_ref(class).cast_mut();
                ffi::class_addMethod(class, link, method, c"@@:@:".as_ptr());
            }
        }
    }
    view.respondsToSelector(link)
}

/// AppKit has this method from macOS 14 on, and baseview calls it without asking.
extern "C-unwind" fn display_link(
    _view: &AnyObject,
    _: Sel,
    target: &AnyObject,
    selector: Sel,
) -> *mut TimerLink {
    Retained::autorelease_return(TimerLink::new(target, selector))
}

fn place_clicks(class: &AnyClass) {
    // Only the class's own method: an inherited one is shared with every view in the host.
    let methods = class.instance_methods();
    if let Some(method) = methods.iter().find(|it| it.name() == sel!(mouseDown:)) {
        // SAFETY: Both functions have the signature of `mouseDown:`.
        unsafe {
            MOUSE_DOWN.get_or_init(|| transmute::<Imp, MouseMethod>(method.implementation()));
            method.set_implementation(transmute::<MouseMethod, Imp>(mouse_down));
        }
    }
}

/// baseview reports a click without its place, and follows the pointer only in the active window.
/// So a click on an inactive one would land nowhere, unless it is first reported as a move.
unsafe extern "C-unwind" fn mouse_down(view: &AnyObject, selector: Sel, event: &AnyObject) {
    // SAFETY: AppKit passes a mouse event, which is what both methods take.
    unsafe {
        let () = msg_send![view, mouseMoved: event];
        if let Some(baseviews) = MOUSE_DOWN.get() {
            baseviews(view, selector, event);
        }
    }
}
