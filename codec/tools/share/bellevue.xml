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
  <!-- The stock entry knows only some ordinary headers, and the rest would be taken for ours. -->
  <mime-type type="image/x-tga">
    <magic priority="10">
      <match type="string" offset="1" value="\x00\x02"/>
      <match type="string" offset="1" value="\x01\x02"/>
      <match type="string" offset="1" value="\x01\x03"/>
      <match type="string" offset="1" value="\x01\x0a"/>
      <match type="string" offset="1" value="\x01\x0b"/>
    </magic>
  </mime-type>
</mime-info>
