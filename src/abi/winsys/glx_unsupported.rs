//! The names of GLX extensions that we lack. Programs linked with `-z now` need them to exist.
//! They are never advertised, GetProcAddress does not know them, and they return zero.

macro_rules! unsupported {
    ($($name:ident)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name() -> usize {
            crate::gl::print(concat!(stringify!($name), ": ignored, because ferrogl lacks its extension").into());
            0
        }
    )*};
}

unsupported! {
    glXAllocateMemoryNV glXBindChannelToWindowSGIX glXBindHyperpipeSGIX glXBindSwapBarrierNV
    glXBindSwapBarrierSGIX glXBindVideoCaptureDeviceNV glXBindVideoDeviceNV
    glXBindVideoImageNV glXBlitContextFramebufferAMD glXChannelRectSGIX glXChannelRectSyncSGIX
    glXCopyBufferSubDataNV glXCopyImageSubDataNV glXCopySubBufferMESA glXCreateAssociatedContextAMD
    glXCreateAssociatedContextAttribsAMD glXCreateGLXPixmapMESA glXCushionSGI glXDelayBeforeSwapNV
    glXDeleteAssociatedContextAMD glXDestroyHyperpipeConfigSGIX glXEnumerateVideoCaptureDevicesNV
    glXEnumerateVideoDevicesNV glXFreeContextEXT glXFreeMemoryNV glXGetAGPOffsetMESA glXGetContextGPUIDAMD
    glXGetContextIDEXT glXGetCurrentAssociatedContextAMD glXGetDriverConfig glXGetGPUIDsAMD
    glXGetGPUInfoAMD glXGetMscRateOML glXGetRefreshRateSGI glXGetScreenDriver glXGetSyncValuesOML
    glXGetTransparentIndexSUN glXGetVideoDeviceNV glXGetVideoInfoNV glXGetVideoSyncSGI
    glXHyperpipeAttribSGIX glXHyperpipeConfigSGIX glXImportContextEXT glXJoinSwapGroupNV
    glXJoinSwapGroupSGIX glXLockVideoCaptureDeviceNV glXMakeAssociatedContextCurrentAMD
    glXNamedCopyBufferSubDataNV glXQueryChannelDeltasSGIX glXQueryChannelRectSGIX glXQueryContextInfoEXT
    glXQueryCurrentRendererIntegerMESA glXQueryCurrentRendererStringMESA glXQueryFrameCountNV
    glXQueryHyperpipeAttribSGIX glXQueryHyperpipeBestAttribSGIX glXQueryHyperpipeConfigSGIX
    glXQueryHyperpipeNetworkSGIX glXQueryMaxSwapBarriersSGIX glXQueryMaxSwapGroupsNV
    glXQueryRendererIntegerMESA glXQueryRendererStringMESA glXQuerySwapGroupNV glXQueryVideoCaptureDeviceNV
    glXReleaseBuffersMESA glXReleaseVideoCaptureDeviceNV glXReleaseVideoDeviceNV
    glXReleaseVideoImageNV glXResetFrameCountNV glXSendPbufferToVideoNV glXSet3DfxModeMESA
    glXSwapBuffersMscOML glXWaitForMscOML glXWaitForSbcOML glXWaitVideoSyncSGI
}
