// Reads n, a stretch and n lines of "x y weight". Prints the links and the seconds of OGDF's greedy spanner.
#include <ogdf/graphalg/SpannerBasicGreedy.h>

#include <chrono>
#include <cmath>
#include <iostream>
#include <vector>

int main() {
    int n;
    double stretch;
    std::cin >> n >> stretch;
    ogdf::Graph graph;
    ogdf::GraphAttributes costs(graph, ogdf::GraphAttributes::edgeDoubleWeight);
    std::vector<ogdf::node> nodes;
    std::vector<double> x(n), y(n), w(n);
    for (int i = 0; i < n; ++i) {
        std::cin >> x[i] >> y[i] >> w[i];
        nodes.push_back(graph.newNode());
        for (int j = 0; j < i; ++j) {
            ogdf::edge link = graph.newEdge(nodes[j], nodes[i]);
            costs.doubleWeight(link) = w[i] + std::hypot(x[i] - x[j], y[i] - y[j]) + w[j];
        }
    }
    ogdf::GraphCopySimple spanner;
    ogdf::EdgeArray<bool> chosen;
    auto start = std::chrono::steady_clock::now();
    ogdf::SpannerBasicGreedy<double>().call(costs, stretch, spanner, chosen);
    std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    std::cout << spanner.numberOfEdges() << ' ' << seconds.count() << '\n';
}
