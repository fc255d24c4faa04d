#ifndef __gl3platform_h_
#define __gl3platform_h_

@ES_PLATFORM@

#endif
