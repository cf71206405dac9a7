<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="image/x-bellevue">
    <comment>Bellevue image</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.btga"/>
    <!-- Shared with ordinary TGAs at the same weight, which makes the content decide. -->
    <glob pattern="*.tga"/>
    <magic priority="80">
      <match type="string" offset="18" value="BELLEVUE\0"/>
    </magic>
  </mime-type>
</mime-info>
