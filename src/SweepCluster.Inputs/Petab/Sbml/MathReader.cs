using System.Xml.Linq;
using SweepCluster.Inputs.Petab.Formulas;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Sbml;

/// <summary>Reads a model's MathML. A call of one of its functions is replaced by the function's body.</summary>
internal sealed class MathReader
{
    /// <summary>Functions that call each other can double a formula's size at every level.</summary>
    private const int MaxExpansion = 1_000_000;

    private readonly SbmlFile file;
    private readonly Dictionary<string, XElement> definitions = [];
    private readonly Dictionary<string, (List<string> Variables, Expr Body)> functions = [];
    private long expansion;
    private int nesting;

    public MathReader(SbmlFile file)
    {
        this.file = file;
        foreach (var function in SbmlFile.List(file.Model, "listOfFunctionDefinitions"))
        {
            if (!definitions.TryAdd(file.Id(function), function))
            {
                throw file.Error(function, $"The function '{file.Id(function)}' is defined twice.");
            }
        }
    }

    /// <summary>The formula of an element that holds one.</summary>
    /// <param name="resolve">What an id stands for there, or null if it is unknown.</param>
    public Expr Read(XElement owner, Func<string, Expr?> resolve) => Node(Content(owner), resolve);

    private static string Symbol(XElement symbol) => SbmlFile.Attribute(symbol, "definitionURL")?.Split('/')[^1] ?? "";

    private static XElement Unwrapped(XElement node) =>
        node.Name.LocalName == "semantics" && node.Elements().FirstOrDefault() is { } inner ? Unwrapped(inner) : node;

    private XElement Content(XElement owner) =>
        Only(SbmlFile.Child(owner, "math") ?? throw file.Error(owner, $"This {Quote(owner.Name.LocalName)} has no formula."));

    private XElement Only(XElement parent) => parent.Elements().ToList() is [var only]
        ? Unwrapped(only)
        : throw file.Error(parent, $"{Quote(parent.Name.LocalName)} must hold exactly one formula.");

    private Expr Node(XElement node, Func<string, Expr?> resolve)
    {
        if (++nesting > Expr.MaxDepth)
        {
            throw file.Error(node, $"A formula may be nested {Expr.MaxDepth} deep at most, and no function may call itself.");
        }

        var result = node.Name.LocalName switch
        {
            "cn" => Number(node),
            "ci" => resolve(node.Value.Trim()) ?? throw file.Error(node, $"The id {Quote(node.Value.Trim())} is not defined here."),
            "csymbol" when Symbol(node) == "time" => Expr.Time,
            "csymbol" when Symbol(node) == "avogadro" => 6.02214179e23,
            "true" => 1,
            "false" => 0,
            "pi" => Math.PI,
            "exponentiale" => Math.E,
            "infinity" => double.PositiveInfinity,
            "notanumber" => double.NaN,
            "semantics" when Unwrapped(node) != node => Node(Unwrapped(node), resolve),
            "piecewise" => Piecewise(node, resolve),
            "apply" when node.Elements().ToList() is [var only] && IsValue(Unwrapped(only)) => Node(only, resolve),
            "apply" when node.Elements().ToList() is [var head, .. var rest] => Apply(Unwrapped(head), rest, resolve),
            var name => throw file.Error(node, $"The MathML element {Quote(name)} is not supported here."),
        };
        nesting--;
        return result;
    }

    /// <summary>Whether a node is a formula, and not a function. Some writers put an apply around one, which then stands for it.</summary>
    private bool IsValue(XElement node) => node.Name.LocalName switch
    {
        "ci" => !definitions.ContainsKey(node.Value.Trim()),
        "csymbol" => Symbol(node) is "time" or "avogadro",
        var name => name is "apply" or "piecewise" or "cn" or "true" or "false" or "pi" or "exponentiale" or "infinity" or "notanumber",
    };

    private double Number(XElement node)
    {
        var parts = string.Concat(node.Nodes().Select(part => part switch { XText text => text.Value, XElement => "|", _ => "" }))
            .Split('|', StringSplitOptions.TrimEntries);
        var value = (SbmlFile.Attribute(node, "type"), parts) switch
        {
            _ when SbmlFile.Attribute(node, "base") is not (null or "10") => null,
            ("e-notation", [var digits, var exponent]) => SbmlFile.ParseNumber($"{digits}e{exponent}"),
            ("rational", [var above, var below]) => SbmlFile.ParseNumber(above) / SbmlFile.ParseNumber(below),
            (null or "real" or "integer" or "double", [var text]) => SbmlFile.ParseNumber(text),
            _ => null,
        };
        return value ?? throw file.Error(node, $"{Quote(node.Value.Trim())} is not a decimal number of its type.");
    }

    private Expr Piecewise(XElement node, Func<string, Expr?> resolve)
    {
        var parts = new List<Expr>();
        foreach (var piece in node.Elements())
        {
            if (parts.Count % 2 == 1 || (piece.Name.LocalName, piece.Elements().Count()) is not (("piece", 2) or ("otherwise", 1)))
            {
                throw file.Error(piece, "A piecewise formula has pieces with a value and a condition, and then at most one 'otherwise'.");
            }

            parts.AddRange(piece.Elements().Select(part => Node(part, resolve)));
        }

        return Built(node, () => MathFunctions.Apply("piecewise", [.. parts]));
    }

    private Expr Apply(XElement head, List<XElement> rest, Func<string, Expr?> resolve)
    {
        var name = head.Name.LocalName;
        if (name == "csymbol")
        {
            throw file.Error(head, Symbol(head) == "delay" ? "Delays are not supported." : $"{Quote(Symbol(head))} is not supported.");
        }

        var qualifier = rest.Find(part => (name, part.Name.LocalName) is ("log", "logbase") or ("root", "degree"));
        Expr[] arguments = [.. rest.Where(part => part != qualifier).Select(part => Node(part, resolve))];
        if (name is "log" or "root")
        {
            var usual = name == "log" ? 10 : 2;
            arguments = [.. arguments, qualifier is null ? usual : Node(Only(qualifier), resolve)];
        }

        return Built(head, () => name == "ci" ? Call(head, arguments) : MathFunctions.Apply(name, arguments));
    }

    private Expr Call(XElement head, Expr[] arguments)
    {
        var id = head.Value.Trim();
        if (!functions.TryGetValue(id, out var function))
        {
            function = Function(definitions.GetValueOrDefault(id) ?? throw file.Error(head, $"The function {Quote(id)} is not defined."));
            functions[id] = function;
        }

        if (function.Variables.Count != arguments.Length)
        {
            throw file.Error(head, $"The function '{id}' takes {Plural(function.Variables.Count, "argument")}, not {arguments.Length}.");
        }

        var values = function.Variables.Zip(arguments).ToDictionary();
        var result = function.Body.Replace(values.GetValueOrDefault);
        expansion += Math.Max(result.Size, function.Body.Size);
        return expansion <= MaxExpansion
            ? result
            : throw file.Error(head, $"The model's functions expand to more than the limit of {MaxExpansion:N0} parts.");
    }

    private (List<string> Variables, Expr Body) Function(XElement definition)
    {
        var lambda = Content(definition);
        List<XElement> parts = [.. lambda.Elements()];
        List<string> variables = [.. parts.SkipLast(1).Where(part => part.Name.LocalName == "bvar").Select(part => part.Value.Trim())];
        var known = variables.Where(Ids.IsId).ToHashSet();
        return lambda.Name.LocalName == "lambda" && known.Count == parts.Count - 1
            ? (variables, Node(parts[^1], id => known.Contains(id) ? new Expr.Name(id) : null))
            : throw file.Error(lambda, "A function must be a 'lambda' with distinct variables and then one formula.");
    }

    private Expr Built(XElement node, Func<Expr> build)
    {
        try
        {
            return build();
        }
        catch (FormatException error)
        {
            throw file.Error(node, error.Message);
        }
    }
}
