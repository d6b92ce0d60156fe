using PerfOps.Text;

namespace PerfOps.Templates;

/// <summary>What is known about a plan's variables while its templates are read.</summary>
internal sealed class PlanVariables
{
    private readonly HashSet<string> declared = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> secret = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a script may have made a variable of any name.</summary>
    public bool IsOpen { get; set; }

    /// <summary>Notes names that are variables even if they read like a call, as the column "join date" does.</summary>
    public void Declare(IEnumerable<string> names) => declared.UnionWith(names);

    public bool IsDeclared(string name) => declared.Contains(name);

    /// <summary>Notes a variable that gets its value from a secret.</summary>
    public void DeclareSecret(string name) => secret.Add(name);

    /// <summary>Finds a variable, or a value inside one, as in <c>items[0].id</c>.</summary>
    public ValueLookup Lookup(string name)
    {
        var holder = ListVariables.HolderOf(name);
        var list = ListVariables.NameOf(holder);
        var member = holder == name ? null : MemberPath.TryParse(name[holder.Length..]);
        Func<ITemplateContext, object?> find = member is null
            ? scope => scope.Variable(name)
            : scope =>
                scope.Variable(name)
                ?? (scope.Variable(holder) as JsonText)?.Find(member)
                ?? (scope.Variable(list) as JsonText)?.Find(member);
        return new ValueLookup(name, find, [name])
        {
            FindAll = holder == name ? scope => scope.Variable(list) ?? scope.Variable(name) : find,
            IsSecret = secret.Contains(holder) || SecretNames.IsCredential(name) || Secrets.IsSecretName(name),
        };
    }
}
