using System.Text;
using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>A few operations of any kind. No input is listed twice.</summary>
internal sealed class FormulaFragment : Fragment
{
    /// <summary>In order of evaluation.</summary>
    public required Node[] Operations { get; init; }

    /// <param name="members">Its operations, in any order.</param>
    public static FormulaFragment Of(List<Node> members, List<Node> results, Func<Node, bool> isUniform)
    {
        var operations = new List<Node>();
        var inputs = new List<Node>();

        // The shape in prefix notation. An input is "u" (uniform) or "v" (varying) and its number, and "=" repeats an operation.
        var text = new StringBuilder();
        void Visit(Node node)
        {
            if (operations.IndexOf(node) is >= 0 and var known)
            {
                text.Append('=').Append(known);
            }
            else if (members.Contains(node))
            {
                text.Append('(').Append((int)node.Operation!.Value);
                Array.ForEach(node.Arguments, Visit);
                text.Append(')');
                operations.Add(node);
            }
            else
            {
                if (!inputs.Contains(node))
                {
                    inputs.Add(node);
                }

                text.Append(isUniform(node) ? 'u' : 'v').Append(inputs.IndexOf(node));
            }
        }

        results.ForEach(Visit);
        return new() { Shape = text.ToString(), Results = [.. results], Inputs = [.. inputs], Operations = [.. operations] };
    }
}
