using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Compiler;

/// <summary>Where each of a model's parameters gets its value. Regions of one shape share their compiled kernels.</summary>
internal sealed class Shape(Model model, IReadOnlyList<Binding> bindings)
{
    public Model Model => model;

    /// <summary>In the model's order of parameters.</summary>
    public IReadOnlyList<Binding> Bindings => bindings;

    /// <summary>
    /// Whether each parameter has lost its use because the defaults that named it were replaced, as <c>half_life</c> has
    /// once <c>gamma</c> is set. Such a parameter needs no value, and the value that it has would mislead.
    /// </summary>
    public IReadOnlyList<bool> IsDisplaced => field ??= FindDisplaced();

    /// <summary>The same shape with these parameters as its axes.</summary>
    public Shape Varying(IReadOnlyList<int> parameters)
    {
        Binding[] changed = [.. bindings];
        foreach (var (axis, parameter) in parameters.Index())
        {
            changed[parameter] = new Binding.Axis(axis);
        }

        return new(model, changed);
    }

    /// <summary>The parameters whose default formulas name this one.</summary>
    public IEnumerable<int> Users(int parameter) =>
        Enumerable.Range(0, bindings.Count).Where(user => Names(model.Defaults[user], parameter));

    private bool[] FindDisplaced()
    {
        var known = new bool?[bindings.Count];
        var inEquations = model.Equations.SelectMany(formula => formula.Names).Select(name => name.Text).ToHashSet();
        return [.. Enumerable.Range(0, bindings.Count).Select(Displaced)];

        bool Displaced(int parameter) => known[parameter] ??=
            !inEquations.Contains(model.Parameters[parameter].Name)
            && Users(parameter).ToList() is { Count: > 0 } users
            && users.All(user => bindings[user] is not Binding.Default || Displaced(user));
    }

    private bool Names(Formula? formula, int parameter) =>
        formula is not null && formula.Names.Any(name => name.Text == model.Parameters[parameter].Name);
}

internal abstract record Binding
{
    public sealed record Default : Binding;

    /// <summary>Fixed for the whole job, so the compiler may fold it.</summary>
    public sealed record Constant(double Value) : Binding;

    /// <summary>Fixed by each region: an input to the kernel.</summary>
    public sealed record Regional : Binding;

    public sealed record Axis(int Index) : Binding;
}
