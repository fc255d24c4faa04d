"""Render a MuJoCo scene with shadows and a reflecting floor to the PNG file named by the argument."""
import sys

import mujoco
from PIL import Image

MODEL = """<mujoco>
  <asset>
    <texture name="sky" type="skybox" builtin="gradient" rgb1=".3 .5 .7" rgb2="0 0 0" width="64" height="64"/>
    <texture name="grid" type="2d" builtin="checker" rgb1=".2 .3 .4" rgb2=".6 .7 .8" width="256" height="256"/>
    <material name="floor" texture="grid" texrepeat="4 4" reflectance=".2"/>
  </asset>
  <worldbody>
    <light pos="1 -1 3" dir="-1 1 -3"/>
    <geom type="plane" size="2 2 .1" material="floor"/>
    <geom type="box" size=".3 .3 .3" pos="-.5 0 .3" euler="0 0 30" rgba=".9 .2 .1 1"/>
    <geom type="sphere" size=".35" pos=".5 0 .6" rgba=".2 .8 .2 1"/>
    <geom type="capsule" size=".12 .3" pos="0 -.6 .4" euler="40 0 0" rgba=".9 .8 .1 .6"/>
  </worldbody>
</mujoco>"""

model = mujoco.MjModel.from_xml_string(MODEL)
data = mujoco.MjData(model)
mujoco.mj_forward(model, data)
with mujoco.Renderer(model, 480, 640) as renderer:
    renderer.update_scene(data)
    Image.fromarray(renderer.render()).save(sys.argv[1])
