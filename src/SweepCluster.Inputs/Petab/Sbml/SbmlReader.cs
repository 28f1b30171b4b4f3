using System.Xml.Linq;
using SweepCluster.Inputs.Petab.Formulas;
using static SweepCluster.Inputs.Petab.Sbml.SbmlFile;

namespace SweepCluster.Inputs.Petab.Sbml;

/// <summary>Reads core SBML of levels 2 and 3. Units are not converted, as SBML itself prescribes.</summary>
internal sealed class SbmlReader
{
    private const int MaxQuantities = 10_000;

    private readonly SbmlFile file;
    private readonly MathReader math;
    private readonly OrderedDictionary<string, Quantity> quantities = [];
    private readonly Dictionary<string, XElement> species = [];
    private readonly HashSet<string> pointCompartments = [];
    private readonly List<string> notes = [];

    private SbmlReader(SbmlFile file)
    {
        this.file = file;
        math = new(file);
    }

    public static SbmlModel Read(string path) => new SbmlReader(new(path)).Read();

    private static IEnumerable<XElement> References(XElement reaction) =>
        List(reaction, "listOfReactants").Concat(List(reaction, "listOfProducts"));

    private SbmlModel Read()
    {
        var model = file.Model;
        file.Allow(
            model,
            "listOfFunctionDefinitions", "listOfUnitDefinitions", "listOfCompartmentTypes", "listOfSpeciesTypes", "listOfCompartments",
            "listOfSpecies", "listOfParameters", "listOfInitialAssignments", "listOfRules", "listOfConstraints", "listOfReactions",
            "listOfEvents");
        Each("listOfCompartments", DeclareCompartment);
        Each("listOfSpecies", DeclareSpecies);
        Each("listOfParameters", parameter => Declare(parameter, QuantityKind.Parameter).Initial = file.Number(parameter, "value"));
        Each("listOfReactions", DeclareReaction);

        var assigned = new HashSet<Quantity>();
        Each("listOfInitialAssignments", assignment => ReadInitialAssignment(assignment, assigned));
        Each("listOfRules", rule => ReadRule(rule, assigned));
        Each("listOfReactions", ReadReaction);
        var events = new EventReader(file, math, quantities).Read();
        foreach (var compartment in quantities.Values.Where(one => one is { Kind: QuantityKind.Compartment, Initial: null, Rule: null }))
        {
            compartment.Initial = 1;
            notes.Add($"The compartment {compartment.Id} has no size in the model, and gets 1.");
        }

        if (List(model, "listOfConstraints").Any())
        {
            notes.Add("The model's constraints do not change its course, and are not checked.");
        }

        return new(Attribute(model, "id") is null ? "model" : file.Id(model), quantities, events, notes);
    }

    private void Each(string list, Action<XElement> read)
    {
        foreach (var element in List(file.Model, list))
        {
            read(element);
        }
    }

    private Expr? Resolve(string id) => Ids.IsId(id) && quantities.ContainsKey(id) ? new Expr.Name(id) : null;

    private Quantity Declare(XElement element, QuantityKind kind, string prefix = "")
    {
        var quantity = new Quantity(prefix + file.Id(element), kind, file.Place(element));
        if (!quantities.TryAdd(quantity.Id, quantity))
        {
            throw file.Error(element, $"The id '{file.Id(element)}' is used twice: here and on line {quantities[quantity.Id].Place.Line}.");
        }

        return quantities.Count <= MaxQuantities
            ? quantity
            : throw file.Error(element, $"A model may have {MaxQuantities:N0} compartments, species, parameters and reactions at most.");
    }

    private Quantity Named(XElement element, string attribute, QuantityKind? kind = null)
    {
        var id = file.Id(element, attribute);
        return quantities.GetValueOrDefault(id) is { } found && found.Kind == (kind ?? found.Kind)
            ? found
            : throw file.Error(element, $"The model has no {kind?.ToString().ToLowerInvariant() ?? "id"} '{id}'.");
    }

    private void DeclareCompartment(XElement element)
    {
        var compartment = Declare(element, QuantityKind.Compartment);
        compartment.Initial = file.Number(element, "size");
        if (file.Number(element, "spatialDimensions") == 0)
        {
            pointCompartments.Add(compartment.Id);
        }
    }

    private void DeclareSpecies(XElement element)
    {
        var one = Declare(element, QuantityKind.Species);
        var compartment = Named(element, "compartment", QuantityKind.Compartment).Id;
        var isAmount = file.Flag(element, "hasOnlySubstanceUnits") || pointCompartments.Contains(compartment);
        var size = new Expr.Name(compartment);
        species.Add(one.Id, element);
        one.Compartment = isAmount ? null : compartment;
        one.Initial = (file.Number(element, "initialAmount"), file.Number(element, "initialConcentration")) switch
        {
            ({ }, { }) => throw file.Error(element, $"The species '{one.Id}' has both an initial amount and an initial concentration."),
            ({ } amount, _) => isAmount ? amount : amount / size,
            (_, { } concentration) => isAmount ? concentration * size : concentration,
            _ => null,
        };
    }

    private void DeclareReaction(XElement reaction)
    {
        Declare(reaction, QuantityKind.OfReaction);
        foreach (var reference in References(reaction).Where(one => !file.IsLevel2 && Attribute(one, "id") is not null))
        {
            Declare(reference, QuantityKind.OfReaction).Initial = file.Number(reference, "stoichiometry");
        }
    }

    private void ReadInitialAssignment(XElement assignment, HashSet<Quantity> assigned)
    {
        var target = Named(assignment, "symbol");
        target.Initial = assigned.Add(target)
            ? math.Read(assignment, Resolve)
            : throw file.Error(assignment, $"'{target.Id}' has two initial assignments.");
    }

    private void ReadRule(XElement rule, HashSet<Quantity> assigned)
    {
        var kind = rule.Name.LocalName;
        if (kind is not ("assignmentRule" or "rateRule"))
        {
            throw file.Error(rule, "Algebraic rules are not supported. Solve this one for a variable, and make it an assignment rule.");
        }

        var target = Named(rule, "variable");
        if ((target.Rule ?? target.Rate) is not null || (kind == "assignmentRule" && assigned.Contains(target)))
        {
            throw file.Error(rule, $"'{target.Id}' already has a rule or an initial assignment that this would contradict.");
        }

        var formula = math.Read(rule, Resolve);
        target.Rule = kind == "assignmentRule" ? formula : null;
        target.Rate = kind == "rateRule" ? formula : null;
    }

    private void ReadReaction(XElement reaction)
    {
        var id = file.Id(reaction);
        file.Allow(reaction, "listOfReactants", "listOfProducts", "listOfModifiers", "kineticLaw");
        if (file.Flag(reaction, "fast"))
        {
            throw file.Error(reaction, $"The reaction '{id}' is fast, and fast reactions are not supported.");
        }

        var law = Child(reaction, "kineticLaw") ?? throw file.Error(reaction, $"The reaction '{id}' has no kinetic law.");
        foreach (var local in List(law, "listOfParameters").Concat(List(law, "listOfLocalParameters")))
        {
            Declare(local, QuantityKind.OfReaction, $"{id}:").Initial = file.Number(local, "value");
        }

        quantities[id].Rule =
            math.Read(law, name => quantities.ContainsKey($"{id}:{name}") ? new Expr.Name($"{id}:{name}") : Resolve(name));
        foreach (var references in References(reaction).GroupBy(reference => Named(reference, "species", QuantityKind.Species)))
        {
            AddFlux(references.Key, id, references);
        }
    }

    private void AddFlux(Quantity target, string reaction, IEnumerable<XElement> references)
    {
        var element = species[target.Id];
        if (file.Flag(element, "boundaryCondition"))
        {
            return;
        }

        if ((target.Rule ?? target.Rate) is not null || file.Flag(element, "constant"))
        {
            throw file.Error(
                references.First(),
                $"The species '{target.Id}' is constant or has a rule, so it must be a boundary species to take part here.");
        }

        var net = MathFunctions.Apply("plus", [.. references.Select(Stoichiometry)]).Fold();
        var owner = Array.Find([element, file.Model], one => Attribute(one, "conversionFactor") is not null);
        var factor = owner is null ? (Expr)1 : new Expr.Name(Named(owner, "conversionFactor", QuantityKind.Parameter).Id);
        var rate = factor * new Expr.Name(reaction);
        if (net is not Expr.Number { Value: 0 })
        {
            target.Fluxes.Add(net is Expr.Number { Value: < 0 } ? -(-net * rate) : net * rate);
        }
    }

    /// <summary>Negative for a reactant.</summary>
    private Expr Stoichiometry(XElement reference)
    {
        Expr size = reference switch
        {
            _ when Child(reference, "stoichiometryMath") is { } formula => math.Read(formula, Resolve),
            _ when !file.IsLevel2 && Attribute(reference, "id") is { } id => new Expr.Name(id),
            _ when file.Number(reference, "stoichiometry") is { } number => number,
            _ => file.IsLevel2 ? 1 : throw file.Error(reference, "This reactant or product has no stoichiometry."),
        };
        return reference.Parent!.Name.LocalName == "listOfReactants" ? -size : size;
    }
}
