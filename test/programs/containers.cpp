#include <algorithm>
#include <map>
#include <string>
#include <vector>

// A few lines of the user's own, which bring in some two hundred functions from headers.
int top(std::vector<std::string> words) {
  std::map<std::string, int> lengths;
  for (const std::string &word : words) lengths[word] += word.size();
  std::vector<int> totals;
  for (const auto &entry : lengths) totals.push_back(entry.second);
  std::sort(totals.begin(), totals.end());
  return totals.size() < 2 ? -1 : totals[totals.size() - 2];
}
