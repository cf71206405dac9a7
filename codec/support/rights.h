#ifndef BELLEVUE_PLUGIN_SUPPORT_RIGHTS_H_
#define BELLEVUE_PLUGIN_SUPPORT_RIGHTS_H_

namespace bellevue::plugin_support {

// Gives the open file `to` the owner, group, permissions and extended attributes of `from`, and no
// others. Access control lists are such attributes. Returns whether the two now agree.
bool CopyRights(int from, int to);

}  // namespace bellevue::plugin_support

#endif  // BELLEVUE_PLUGIN_SUPPORT_RIGHTS_H_
