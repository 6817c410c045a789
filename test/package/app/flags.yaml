guidon: 1
features:
  - name: scripted
    enabled: true
    strategies:
      - name: script
        parameters:
          type: javascript
          script: |
            function enabled(context, enabled, disabled) {
              return context.id === 'ada' ? enabled() : disabled();
            }
