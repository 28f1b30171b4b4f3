using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>The one formula that reads a sum's total. It runs straight after the sum, while the total is still in registers.</summary>
/// <remarks>
/// The totals leave few registers free. So the formula is cut into parts wherever at most one value is live, and each part runs for all
/// of a block's vectors before the next begins.
/// </remarks>
internal sealed class Epilogue
{
    private readonly FormulaFragment formula;
    private readonly Node total;

    public Epilogue(FormulaFragment formula, Node total, Func<Node, bool> isUniform)
    {
        this.formula = formula;
        this.total = total;
        var members = new List<Node>();
        for (var done = 1; done <= formula.Operations.Length; done++)
        {
            members.Add(formula.Operations[done - 1]);
            if (formula.Results.Contains(members[^1]) && LiveValuesAfter(done) <= 1)
            {
                Parts.Add(FormulaFragment.Of(members, members.FindAll(formula.Results.Contains), isUniform));
                members = [];
            }
        }
    }

    /// <summary>In order of evaluation.</summary>
    public List<FormulaFragment> Parts { get; } = [];

    public string Shape => $"{Array.IndexOf(formula.Inputs, total)} of {formula.Shape}";

    public Node[] Results => formula.Results;

    /// <summary>The inputs that a part reads from the frame.</summary>
    public Node[] LoadedBy(FormulaFragment part) => Array.FindAll(part.Inputs, input => input != total && formula.Inputs.Contains(input));

    private int LiveValuesAfter(int done)
    {
        var later = formula.Operations[done..];
        return formula.Operations[..done].Append(total).Count(value => Array.Exists(later, user => user.Arguments.Contains(value)));
    }
}
