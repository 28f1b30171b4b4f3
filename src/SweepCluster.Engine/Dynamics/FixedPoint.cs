using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Solves y = known + f(y) by Newton's method, unfolded into nodes.</summary>
internal static class FixedPoint
{
    /// <summary>Each round doubles the correct digits. If f is linear, the first is exact and the only one.</summary>
    private const int Rounds = 4;

    /// <returns>NaN where f passes on more than all of a change in y, so that the feedback never settles.</returns>
    public static Node[] Solve(Graph graph, Node[] known, Func<Node[], Node[]> function)
    {
        var guess = known;
        for (var round = 0; round < Rounds; round++)
        {
            var image = function(guess);
            var columns = Array.ConvertAll(guess, unknown => Differentiator.Partials(graph, image, unknown));
            var isLinear = !Node.Reach(columns.SelectMany(column => column)).Intersect(guess).Any();

            // Each row is one equation of (I - Jacobian) × step = known + f(y) - y, with its right side last.
            Node[] Row(int i) =>
            [
                .. columns.Select((column, j) => graph.Subtract(i == j ? graph.One : graph.Zero, column[i])),
                round == 0 ? image[i] : graph.Add(graph.Subtract(known[i], guess[i]), image[i]),
            ];
            guess = [.. guess.Zip(Eliminate(graph, [.. Enumerable.Range(0, guess.Length).Select(Row)]), graph.Add)];
            if (isLinear)
            {
                break;
            }
        }

        return guess;
    }

    /// <summary>Gaussian elimination. Feedback that settles has only positive pivots, so no rows are exchanged.</summary>
    private static Node[] Eliminate(Graph graph, Node[][] rows)
    {
        Node Minus(Node value, Node a, Node b) =>
            a == graph.Zero || b == graph.Zero ? value : graph.Subtract(value, graph.Multiply(a, b));

        var size = rows.Length;
        for (var k = 0; k < size; k++)
        {
            var inverse = graph.If(graph.Less(graph.Zero, rows[k][k]), graph.Divide(graph.One, rows[k][k]), graph.Constant(double.NaN));
            for (var j = k + 1; j <= size; j++)
            {
                rows[k][j] = rows[k][j] == graph.Zero ? graph.Zero : graph.Multiply(inverse, rows[k][j]);
                for (var i = k + 1; i < size; i++)
                {
                    rows[i][j] = Minus(rows[i][j], rows[i][k], rows[k][j]);
                }
            }
        }

        var solution = new Node[size];
        for (var i = size - 1; i >= 0; i--)
        {
            solution[i] = rows[i][size];
            for (var j = i + 1; j < size; j++)
            {
                solution[i] = Minus(solution[i], rows[i][j], solution[j]);
            }
        }

        return solution;
    }
}
