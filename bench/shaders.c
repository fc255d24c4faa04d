/* Workloads whose time goes to shaders. Most are one fragment shader over the whole window. */
#include "scene.h"

/* Each is bound to the unit of its position, and serves the sampler of its name. */
static const char *const textures[] = {"photo", "sprite", "paint", "bumps", "radiance", "depths", "shadows", "voxels", "sky"};
enum { PHOTO, SPRITE, PAINT, BUMPS, RADIANCE, DEPTHS, SHADOWS, VOXELS, SKY, TEXTURES };

static GLint clock_location;

static void begin_texture(int unit, GLenum target, GLenum min_filter, GLenum wrap) {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, 1 + unit);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, min_filter);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, min_filter == GL_NEAREST ? GL_NEAREST : GL_LINEAR);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, wrap), glTexParameteri(target, GL_TEXTURE_WRAP_T, wrap);
    glTexParameteri(target, GL_TEXTURE_WRAP_R, wrap);
}

/* Waves, with discs that give them edges. */
static void upload(GLenum target, GLenum format, int w, int h, float phase) {
    GLubyte *texels = pattern(w, h, phase);
    for (int i = 0; i < w * h; i++)
        if (hypotf(i % w % 96 - 48, i / w % 96 - 48) < 30) texels[4 * i] /= 3, texels[4 * i + 1] /= 4;
    glTexImage2D(target, 0, format, w, h, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    free(texels);
}

static void upload_depths(int w, int h) {
    float *depths = malloc(sizeof *depths * w * h);
    for (int i = 0; i < w * h; i++) {
        float across = hypotf(i % w % 128 - 64, i / w % 128 - 64) / 48;
        depths[i] = 0.8f - (across < 1 ? 0.3f * sqrtf(1 - across * across) : 0);
    }
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, w, h, 0, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    free(depths);
}

static void upload_voxels(void) {
    enum { SIDE = 96 };
    static GLubyte voxels[SIDE * SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE * SIDE; i++)
        voxels[i] = 127 + 42 * (sinf(i % SIDE * TAU / 32) + sinf(i / SIDE % SIDE * TAU / 48) + sinf(i / SIDE / SIDE * TAU / 24));
    glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, SIDE, SIDE, SIDE, 0, GL_RED, GL_UNSIGNED_BYTE, voxels);
}

static void make_texture(int unit) {
    GLenum target = unit == VOXELS ? GL_TEXTURE_3D : unit == SKY ? GL_TEXTURE_CUBE_MAP : GL_TEXTURE_2D;
    int has_mipmaps = unit == PAINT || unit == BUMPS || unit == SKY;
    begin_texture(unit, target, has_mipmaps ? GL_LINEAR_MIPMAP_LINEAR : unit == SPRITE || unit == DEPTHS ? GL_NEAREST : GL_LINEAR,
                  has_mipmaps || unit == VOXELS ? GL_REPEAT : GL_CLAMP_TO_EDGE);
    switch (unit) {
    case PHOTO: upload(target, GL_RGBA8, width, height, 0); break;
    case SPRITE: upload(target, GL_RGBA8, 320, 240, 1); break;
    case PAINT: upload(target, GL_SRGB8_ALPHA8, 512, 512, 2); break;
    case BUMPS: upload(target, GL_RGBA8, 512, 512, 3); break;
    case RADIANCE: upload(target, GL_RGBA16F, width / 2, height / 2, 4); break;
    case DEPTHS: upload_depths(width, height); break;
    case SHADOWS: upload_depths(1024, 1024), glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE); break;
    case VOXELS: upload_voxels(); break;
    case SKY:
        for (int face = 0; face < 6; face++) upload(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, GL_RGBA8, 128, 128, face);
        glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    }
    if (has_mipmaps) glGenerateMipmap(target);
}

static GLuint use_program(const char *vertex, const char *fragment) {
    GLuint program = make_program(vertex, NULL, fragment);
    glUseProgram(program);
    for (int unit = 0; unit < TEXTURES; unit++) {
        GLint sampler = glGetUniformLocation(program, textures[unit]);
        if (sampler >= 0) make_texture(unit), glUniform1i(sampler, unit);
    }
    clock_location = glGetUniformLocation(program, "clock");
    return program;
}

/* `st` runs from 0 to 1, and `at` from -1 to 1 upwards and as far as it takes across. */
#define SCREEN(...) \
    use_program(GLSL(out vec2 st, at; void main() { st = gl_Vertex.xy * 0.5 + 0.5; at = gl_Vertex.xy * vec2(1.78, 1); gl_Position = gl_Vertex; }), \
                GLSL(in vec2 st, at; uniform float clock;) #__VA_ARGS__)

static void screen_frame(int frame) {
    glUniform1f(clock_location, frame * 0.05f);
    glRectf(-1, -1, 1, 1);
}

static void mesh_frame(int frame) {
    begin_frame(3, frame * 3);
    glDrawElements(GL_TRIANGLES, torus.indices, GL_UNSIGNED_INT, NULL);
}

static void julia_setup(void) {
    SCREEN(void main() {
        vec2 z = at, c = 0.4 * vec2(cos(clock), sin(clock)) - vec2(0.1, 0);
        int count = 0;
        for (; count < 100 && dot(z, z) < 64.0; count++) z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
        float level = count == 100 ? 0.0 : float(count) - log2(log2(dot(z, z)));
        gl_FragColor = 0.5 + 0.5 * cos(0.2 * level + vec4(0, 1, 2, 0));
    });
}

static void clouds_setup(void) {
    SCREEN(
        float corner(ivec2 cell) {
            uint bits = uint(cell.x) * 374761393u + uint(cell.y) * 668265263u;
            return float((bits ^ bits >> 13) * 1274126177u >> 8) / 16777216.0;
        }
        float noise(vec2 p) {
            ivec2 cell = ivec2(floor(p)); vec2 f = smoothstep(0.0, 1.0, fract(p));
            return mix(mix(corner(cell), corner(cell + ivec2(1, 0)), f.x), mix(corner(cell + ivec2(0, 1)), corner(cell + 1), f.x), f.y);
        }
        void main() {
            vec2 p = 3.0 * at + clock; float sum = 0.0;
            for (int octave = 0; octave < 6; octave++, p = mat2(1.6, 1.2, -1.2, 1.6) * p) sum += noise(p) * exp2(-1.0 - float(octave));
            gl_FragColor = mix(vec4(0.2, 0.4, 0.8, 1), vec4(1), pow(sum, 2.2) * 2.0);
        });
}

static void lattice_setup(void) {
    SCREEN(
        float distance_to(vec3 p) {
            vec3 q = abs(fract(p) - 0.5);
            return min(length(max(q - 0.12, 0.0)) - 0.05, min(length(q.xy), length(q.yz)) - 0.04);
        }
        void main() {
            vec3 p = vec3(0.05, 0.1, clock), ray = normalize(vec3(at, 1.6));
            float travelled = 0.0, gap;
            for (int i = 0; i < 48; i++) {
                gap = distance_to(p + ray * travelled);
                travelled += gap;
                if (gap < 0.001 * travelled || travelled > 5.0) break;
            }
            p += ray * travelled;
            float light = (distance_to(p + vec3(0.005, 0.008, -0.003)) - gap) * 100.0;
            gl_FragColor = vec4(0.9, 0.6, 0.3, 1) * (0.5 + 0.4 * light) * smoothstep(5.0, 0.0, travelled);
        });
}

/* An insertion sort of the nine texels around each pixel. */
static void median_setup(void) {
    SCREEN(uniform sampler2D photo; void main() {
        float sorted[9];
        for (int i = 0; i < 9; i++) {
            float value = texelFetch(photo, ivec2(gl_FragCoord.xy * 0.99) + ivec2(i % 3, i / 3), 0).g;
            int place = i;
            for (; place > 0 && sorted[place - 1] > value; place--) sorted[place] = sorted[place - 1];
            sorted[place] = value;
        }
        gl_FragColor = vec4(sorted[4], sorted[0], sorted[8] * fract(clock), 1);
    });
}

/* Each pixel walks a tree of 63 discs, with a stack. */
static void tree_setup(void) {
    float discs[64][3] = {[1] = {0, 0, 1.6f}};
    GLuint program = SCREEN(uniform vec3 discs[64]; void main() {
        int stack[8], top = 1;
        vec4 sum = vec4(0);
        stack[0] = 1;
        while (top > 0) {
            int node = stack[--top];
            float inside = discs[node].z - distance(at + 0.1 * sin(clock), discs[node].xy);
            if (inside < 0.0) continue;
            sum += min(inside * 20.0, 1.0) * vec4(ivec4(node) >> ivec4(0, 1, 2, 3) & 1) * 0.2;
            if (node < 32) { stack[top++] = 2 * node; stack[top++] = 2 * node + 1; }
        }
        gl_FragColor = sum;
    });
    for (int i = 2; i < 64; i++) {
        float *parent = discs[i / 2], turn = 0.9f * (i / 2) + TAU / 2 * (i % 2), reach = 0.4f * parent[2];
        memcpy(discs[i], (float[]){parent[0] + reach * cosf(turn), parent[1] + reach * sinf(turn), 1.5f * reach}, sizeof *discs);
    }
    glUniform3fv(glGetUniformLocation(program, "discs"), 64, *discs);
}

/* Smooths along edges, where it finds one. */
static void edges_setup(void) {
    SCREEN(uniform sampler2D photo;
        float brightness(vec4 colour) { return dot(colour.rgb, vec3(0.3, 0.59, 0.11)); }
        void main() {
            vec4 colour = texture(photo, st);
            vec2 slope = vec2(brightness(textureOffset(photo, st, ivec2(1, 0))) - brightness(textureOffset(photo, st, ivec2(-1, 0))),
                              brightness(textureOffset(photo, st, ivec2(0, 1))) - brightness(textureOffset(photo, st, ivec2(0, -1))));
            if (length(slope) > 0.05) {
                vec2 along = normalize(vec2(slope.y, -slope.x)) / vec2(textureSize(photo, 0));
                for (int i = 1; i < 3; i++) colour += textureLod(photo, st + along * float(i), 0.0) + textureLod(photo, st - along * float(i), 0.0);
                colour /= 5.0;
            }
            gl_FragColor = colour * (1.0 - 0.1 * fract(clock));
        });
}

/* Enlarges a small picture from sixteen nearest texels, as emulators do. */
static void bicubic_setup(void) {
    SCREEN(uniform sampler2D sprite;
        vec4 weights(float f) { return vec4(f * (f * (2.0 - f) - 1.0), f * f * (3.0 * f - 5.0) + 2.0, f * (f * (4.0 - 3.0 * f) + 1.0), f * f * (f - 1.0)) * 0.5; }
        void main() {
            vec2 size = vec2(320, 240), p = st * size + clock, first = (floor(p) - 0.5) / size;
            vec4 across = weights(fract(p.x)), up = weights(fract(p.y));
            vec3 sum = vec3(0);
            for (int y = 0; y < 4; y++)
                for (int x = 0; x < 4; x++) sum += texture(sprite, first + vec2(x, y) / size).rgb * across[x] * up[y];
            gl_FragColor = vec4(sum, 1);
        });
}

static void bloom_setup(void) {
    SCREEN(uniform sampler2D radiance; void main() {
        vec3 sum = texture(radiance, st).rgb * 4.0;
        for (int i = 0; i < 4; i++) sum += texture(radiance, st + (vec2(i % 2, i / 2) - 0.5) * (0.01 + 0.002 * clock)).rgb;
        gl_FragColor = vec4(pow(1.0 - exp(-0.3 * sum), vec3(1.0 / 2.2)), 1);
    });
}

/* Twelve depths on a spiral, which turns from pixel to pixel. */
static void occlusion_setup(void) {
    SCREEN(uniform sampler2D depths; void main() {
        float own = texture(depths, st).r, turn = clock + dot(mod(gl_FragCoord.xy, 4.0), vec2(0.39, 1.57)), hidden = 0.0;
        vec2 arm = vec2(cos(turn), sin(turn));
        for (int i = 1; i <= 12; i++, arm = mat2(-0.74, 0.68, -0.68, -0.74) * arm)
            hidden += smoothstep(0.0, 0.2, own - texture(depths, st + arm * vec2(0.001, 0.0018) * float(i)).r);
        gl_FragColor = vec4(1.0 - hidden / 8.0);
    });
}

static void penumbra_setup(void) {
    SCREEN(uniform sampler2DShadow shadows; void main() {
        vec4 p = vec4(mat2(0.2, 0.1, -0.1, 0.2) * at + 0.5 * (1.4 - 0.4 * at.y) + 0.02 * clock, 0.7 * (1.4 - 0.4 * at.y), 1.4 - 0.4 * at.y);
        float light = 0.0;
        for (int i = 0; i < 9; i++) light += textureProj(shadows, p + vec4(i % 3 - 1, i / 3 - 1, 0, 0) * p.w / 700.0);
        gl_FragColor = vec4(0.2) + vec4(0.8, 0.7, 0.5, 1) * light / 9.0;
    });
}

static void smoke_setup(void) {
    SCREEN(uniform sampler3D voxels; void main() {
        vec3 p = vec3(0.1 * clock), stride = normalize(vec3(at, 2)) / 24.0;
        vec4 sum = vec4(0);
        for (int i = 0; i < 24 && sum.a < 0.95; i++) {
            float density = max(texture(voxels, p += stride).r - 0.45, 0.0);
            sum += vec4(1.0, 2.0 * density, float(i) / 24.0, 1) * density * (1.0 - sum.a);
        }
        gl_FragColor = sum;
    });
}

/* Two mipmapped maps, a blurred reflection and two lights. */
static void metal_setup(void) {
    perspective_view();
    glEnable(GL_CULL_FACE);
    torus_buffers(96, 48);
    use_program(
        GLSL(out vec3 eye, normal; out vec2 st; void main() {
            eye = vec3(gl_ModelViewMatrix * gl_Vertex); normal = gl_NormalMatrix * gl_Normal; st = gl_MultiTexCoord0.st; gl_Position = ftransform(); }),
        GLSL(in vec3 eye, normal; in vec2 st; uniform sampler2D paint, bumps; uniform samplerCube sky; void main() {
            vec4 bump = texture(bumps, st);
            vec3 colour = texture(paint, st).rgb, n = normalize(normalize(normal) + 0.2 * (bump.xyz - 0.5)), v = normalize(eye);
            vec3 sum = textureLod(sky, reflect(v, n), 4.0 * bump.a).rgb * mix(0.3 * colour, vec3(1), pow(1.0 - abs(dot(n, v)), 5.0));
            for (int i = 0; i < 2; i++) {
                vec3 l = normalize(vec3(6 * i - 3, 3, 1) - eye);
                sum += max(dot(n, l), 0.0) * (0.5 * colour + pow(max(dot(n, normalize(l - v)), 0.0), 20.0 + 60.0 * bump.a));
            }
            gl_FragColor = vec4(sqrt(sum), 1);
        }));
}

/* 200,000 triangles, whose vertices follow two of 64 bones in a uniform block. */
static void bones_setup(void) {
    float bones[64][16] = {0};
    perspective_view();
    glEnable(GL_CULL_FACE);
    torus_buffers(448, 224);
    use_program(
        GLSL(layout(std140) uniform Skeleton { mat4 bones[64]; }; out float light; void main() {
            float along = gl_MultiTexCoord0.s * 15.0;
            mat4 moved = bones[int(along)] * (1.0 - fract(along)) + bones[int(along) + 1] * fract(along);
            light = abs(normalize(gl_NormalMatrix * (mat3(moved) * gl_Normal)).z);
            gl_Position = gl_ModelViewProjectionMatrix * (moved * gl_Vertex); }),
        GLSL(in float light; void main() { gl_FragColor = vec4(0.5, 0.8, 0.6, 1) * light; }));
    for (int i = 0; i < 64; i++)
        bones[i][0] = bones[i][5] = bones[i][10] = 0.7f, bones[i][14] = 0.2f * sinf(TAU * i / 12), bones[i][15] = 1;
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, 99);
    glBufferData(GL_UNIFORM_BUFFER, sizeof bones, bones, GL_STATIC_DRAW);
}

const struct scene scenes[] = {
    {"julia", julia_setup, screen_frame},       {"clouds", clouds_setup, screen_frame},
    {"lattice", lattice_setup, screen_frame},   {"median", median_setup, screen_frame},
    {"tree", tree_setup, screen_frame},         {"edges", edges_setup, screen_frame},
    {"bicubic", bicubic_setup, screen_frame},   {"bloom", bloom_setup, screen_frame},
    {"occlusion", occlusion_setup, screen_frame}, {"penumbra", penumbra_setup, screen_frame},
    {"smoke", smoke_setup, screen_frame},       {"metal", metal_setup, mesh_frame},
    {"bones", bones_setup, mesh_frame},         {NULL, NULL, NULL}};
