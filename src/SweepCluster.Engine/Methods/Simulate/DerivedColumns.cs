using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>
/// Finds the columns of a table that only repeat what the model works out from the other columns. Such a parameter is best left to its
/// formula, so that it follows when a scenario changes what it is made from.
/// </summary>
internal static class DerivedColumns
{
    /// <summary>A spreadsheet keeps 15 digits.</summary>
    private const double Rounding = 1e-12;

    /// <summary>Of R0 and the parameter that follows from it, R0 stays.</summary>
    /// <param name="isOfFit">Whether a fit wrote the table. A posterior's estimates only nearly repeat their formulas.</param>
    public static List<Setting> Find(Model model, IReadOnlyList<Setting> grid, IReadOnlyList<Setting> columns, bool isOfFit)
    {
        var bindings = new Binding[model.Parameters.Count];
        Array.Fill(bindings, new Binding.Default());
        foreach (var setting in grid)
        {
            bindings[model.FindParameter(setting.Parameter)] = new Binding.Constant(setting.IsAxis ? double.NaN : setting.Values[0]);
        }

        foreach (var (axis, column) in columns.Index())
        {
            bindings[model.FindParameter(column.Parameter)] = new Binding.Axis(axis);
        }

        var asGiven = new BoundModel(model, [.. bindings]);
        var derived = new List<Setting>();
        var notInGrid = columns.ExceptBy(grid.Select(setting => setting.Parameter), column => column.Parameter);
        foreach (var column in notInGrid.OrderBy(column => column.Parameter == model.Definition.Roles.R0))
        {
            var parameter = model.FindParameter(column.Parameter);
            var asColumn = bindings[parameter];
            bindings[parameter] = new Binding.Default();
            var hasFormula = model.Defaults[parameter]?.Names.Any() == true;
            if (hasFormula && ((isOfFit && FitDerived(asGiven, parameter))
                || Repeats(column, Formula(model, bindings, parameter), columns)))
            {
                derived.Add(column);
            }
            else
            {
                bindings[parameter] = asColumn;
            }
        }

        return derived;
    }

    /// <summary>
    /// A fit cannot have set a parameter that nothing uses, and reports none that a setting has cancelled. So it has derived one that is
    /// unused, or that would cancel another column.
    /// </summary>
    private static bool FitDerived(BoundModel bound, int parameter)
    {
        var model = bound.Model;
        int[] named = [.. model.Defaults[parameter]!.Names.Select(name => model.FindParameter(name.Text)).Where(one => one >= 0)];
        int[] columns = Array.FindAll(named, one => bound.Bindings[one] is Binding.Axis);
        var isUsed = bound.Users(parameter).Any()
            || model.Equations.SelectMany(formula => formula.Names).Any(name => name.Text == model.Parameters[parameter].Name);
        return isUsed
            ? Array.Exists(columns, one => bound.IsDisplaced[one] && bound.Users(one).Count() == 1)
            : columns.Length > 0 && columns.Length == named.Length;
    }

    private static Node Formula(Model model, Binding[] bindings, int parameter)
    {
        // The two would name each other for ever.
        var isCircular = model.EitherOfR0.Length > 0 && model.EitherOfR0.All(either => bindings[either] is Binding.Default);
        var graph = new Graph();
        var scope = new Scope(graph, new(model, bindings))
        {
            Override = other => isCircular && model.EitherOfR0.Contains(other) ? graph.Constant(double.NaN) : null,
        };
        return scope.Parameter(parameter);
    }

    private static bool Repeats(Setting column, Node formula, IReadOnlyList<Setting> columns)
    {
        if (!formula.DependsOn(Dependence.Axes) || Node.Reach([formula]).Exists(node => node.Leaf is { Source: not Source.Axis }))
        {
            return false;
        }

        var program = new PointProgram([formula]);
        double FormulaAt(int row) => program.Run(null, [.. columns.Select(one => one.Values[row])])[0];
        return column.Values.Index().All(cell => Math.Abs(FormulaAt(cell.Index) - cell.Item) <= Rounding * Math.Abs(cell.Item));
    }
}
