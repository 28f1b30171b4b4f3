using System.Reflection;
using ArchUnitNET.Loader;
using Mono.Cecil;

namespace SweepCluster.Cli.Tests.Layers;

/// <summary>The types under a folder and the references between them. A nested type counts as the type that holds it.</summary>
/// <remarks>The compiler copies a constant's value to where it is used, so such a use is not seen.</remarks>
internal sealed class TypeGraph
{
    private readonly Dictionary<string, string> folders;
    private readonly List<Reference> references;

    public TypeGraph(Assembly assembly, string root)
    {
        folders = SourceFolders.Of(assembly, root);
        foreach (var type in assembly.ExportedTypes.Where(IsOfAMethod))
        {
            folders[type.FullName!] = $"Contract/{type.Namespace!.Split('.')[^1]}";
        }

        references = [.. Dependencies(assembly).Concat(UsesInBodies(assembly))
            .Select(use => (From: Outermost(use.From), To: Outermost(use.To)))
            .Distinct()
            .Where(use => folders.ContainsKey(use.From) && folders.ContainsKey(use.To))
            .Select(use => new Reference(PartOf(use.From), PartOf(use.To)))];
    }

    public List<string> Violations(LayerTable table) => [.. table.Violations(folders.Values, references)];

    private static IEnumerable<(string From, string To)> Dependencies(Assembly assembly) =>
        from type in new ArchLoader().LoadAssembly(assembly).Build().Types
        from dependency in type.Dependencies
        select (type.FullName, dependency.Target.FullName);

    /// <summary>ArchUnitNET misses catch clauses and the bodies of async iterators, so the instructions are read too.</summary>
    private static List<(string From, string To)> UsesInBodies(Assembly assembly)
    {
        using var module = ModuleDefinition.ReadModule(assembly.Location);
        var uses =
            from type in module.GetTypes()
            from method in type.Methods
            where method.HasBody
            let caught = method.Body.ExceptionHandlers.Select(handler => handler.CatchType)
            from operand in method.Body.Instructions.Select(instruction => instruction.Operand).Concat(caught)
            from used in TypesIn(operand)
            select (type.FullName, used.FullName);
        return [.. uses];
    }

    private static IEnumerable<TypeReference> TypesIn(object? operand) => operand switch
    {
        GenericInstanceType type => type.GenericArguments.Append(type.ElementType).SelectMany(TypesIn),
        GenericInstanceMethod method => method.GenericArguments.Append(method.DeclaringType).SelectMany(TypesIn),
        TypeSpecification type => TypesIn(type.ElementType),
        TypeReference type => [type],
        MemberReference member => TypesIn(member.DeclaringType),
        _ => [],
    };

    private static string Outermost(string fullName) => fullName.Split('+', '/')[0];

    /// <summary>A method's public settings and results lie in its own folder, but belong to the layer of the contract.</summary>
    private bool IsOfAMethod(System.Type type) =>
        folders.GetValueOrDefault(type.FullName!, "").StartsWith("Methods/", StringComparison.Ordinal);

    private Part PartOf(string fullName) => new(fullName.Split('.')[^1], folders[fullName]);
}
