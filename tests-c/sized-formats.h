/* Every sized colour format, with the bits that it names for R, G, B and A. A luminance or intensity is R. */
static const struct sized_format {
    GLenum name, base;
    int bits[4], bytes, is_float;
} SIZED_FORMATS[] = {
    {GL_ALPHA4, GL_ALPHA, {0, 0, 0, 4}, 1, 0}, {GL_LUMINANCE4, GL_LUMINANCE, {4, 0, 0, 0}, 1, 0},
    {GL_INTENSITY4, GL_INTENSITY, {4, 0, 0, 0}, 1, 0}, {GL_ALPHA8, GL_ALPHA, {0, 0, 0, 8}, 1, 0},
    {GL_LUMINANCE8, GL_LUMINANCE, {8, 0, 0, 0}, 1, 0}, {GL_INTENSITY8, GL_INTENSITY, {8, 0, 0, 0}, 1, 0},
    {GL_ALPHA12, GL_ALPHA, {0, 0, 0, 12}, 2, 0}, {GL_LUMINANCE12, GL_LUMINANCE, {12, 0, 0, 0}, 2, 0},
    {GL_INTENSITY12, GL_INTENSITY, {12, 0, 0, 0}, 2, 0}, {GL_ALPHA16, GL_ALPHA, {0, 0, 0, 16}, 2, 0},
    {GL_LUMINANCE16, GL_LUMINANCE, {16, 0, 0, 0}, 2, 0}, {GL_INTENSITY16, GL_INTENSITY, {16, 0, 0, 0}, 2, 0},
    {GL_LUMINANCE4_ALPHA4, GL_LUMINANCE_ALPHA, {4, 0, 0, 4}, 2, 0}, {GL_LUMINANCE6_ALPHA2, GL_LUMINANCE_ALPHA, {6, 0, 0, 2}, 2, 0},
    {GL_LUMINANCE8_ALPHA8, GL_LUMINANCE_ALPHA, {8, 0, 0, 8}, 2, 0}, {GL_LUMINANCE12_ALPHA4, GL_LUMINANCE_ALPHA, {12, 0, 0, 4}, 4, 0},
    {GL_LUMINANCE12_ALPHA12, GL_LUMINANCE_ALPHA, {12, 0, 0, 12}, 4, 0}, {GL_LUMINANCE16_ALPHA16, GL_LUMINANCE_ALPHA, {16, 0, 0, 16}, 4, 0},
    {GL_R8, GL_RED, {8, 0, 0, 0}, 1, 0}, {GL_R16, GL_RED, {16, 0, 0, 0}, 2, 0},
    {GL_RG8, GL_RG, {8, 8, 0, 0}, 2, 0}, {GL_RG16, GL_RG, {16, 16, 0, 0}, 4, 0},
    {GL_R3_G3_B2, GL_RGB, {3, 3, 2, 0}, 1, 0}, {GL_RGB4, GL_RGB, {4, 4, 4, 0}, 2, 0},
    {GL_RGB5, GL_RGB, {5, 5, 5, 0}, 2, 0}, {GL_RGB8, GL_RGB, {8, 8, 8, 0}, 4, 0},
    {GL_RGB10, GL_RGB, {10, 10, 10, 0}, 4, 0}, {GL_RGB12, GL_RGB, {12, 12, 12, 0}, 6, 0},
    {GL_RGB16, GL_RGB, {16, 16, 16, 0}, 6, 0}, {GL_RGBA2, GL_RGBA, {2, 2, 2, 2}, 2, 0},
    {GL_RGBA4, GL_RGBA, {4, 4, 4, 4}, 2, 0}, {GL_RGBA8, GL_RGBA, {8, 8, 8, 8}, 4, 0},
    {GL_RGBA12, GL_RGBA, {12, 12, 12, 12}, 8, 0}, {GL_RGBA16, GL_RGBA, {16, 16, 16, 16}, 8, 0},
    {GL_RGB5_A1, GL_RGBA, {5, 5, 5, 1}, 2, 0}, {GL_RGB10_A2, GL_RGBA, {10, 10, 10, 2}, 4, 0},
    {GL_R16F, GL_RED, {16, 0, 0, 0}, 2, 1}, {GL_RG16F, GL_RG, {16, 16, 0, 0}, 4, 1},
    {GL_RGB16F, GL_RGB, {16, 16, 16, 0}, 6, 1}, {GL_RGBA16F, GL_RGBA, {16, 16, 16, 16}, 8, 1},
    {GL_ALPHA16F_ARB, GL_ALPHA, {0, 0, 0, 16}, 2, 1}, {GL_LUMINANCE16F_ARB, GL_LUMINANCE, {16, 0, 0, 0}, 2, 1},
    {GL_INTENSITY16F_ARB, GL_INTENSITY, {16, 0, 0, 0}, 2, 1}, {GL_LUMINANCE_ALPHA16F_ARB, GL_LUMINANCE_ALPHA, {16, 0, 0, 16}, 4, 1},
    {GL_R32F, GL_RED, {32, 0, 0, 0}, 4, 1}, {GL_RG32F, GL_RG, {32, 32, 0, 0}, 8, 1},
    {GL_RGB32F, GL_RGB, {32, 32, 32, 0}, 12, 1}, {GL_RGBA32F, GL_RGBA, {32, 32, 32, 32}, 16, 1},
    {GL_ALPHA32F_ARB, GL_ALPHA, {0, 0, 0, 32}, 4, 1}, {GL_LUMINANCE32F_ARB, GL_LUMINANCE, {32, 0, 0, 0}, 4, 1},
    {GL_INTENSITY32F_ARB, GL_INTENSITY, {32, 0, 0, 0}, 4, 1}, {GL_LUMINANCE_ALPHA32F_ARB, GL_LUMINANCE_ALPHA, {32, 0, 0, 32}, 8, 1},
};
