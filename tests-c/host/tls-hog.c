/* A library that leaves too little static TLS for any other's whole segment. */
__thread char hog[1600] __attribute__((tls_model("initial-exec")));

char *hog_address(void) { return hog; }
