#ifndef __gl2platform_h_
#define __gl2platform_h_

@ES_PLATFORM@

#endif
